---@meta

--- Drawn anew at each play.
---@alias PlayerOne.Range { min: number|string, max: number|string }
---@alias PlayerOne.Number number|PlayerOne.Range
---@alias PlayerOne.Mode "play"|"append"|"play_async"|"play_and_wait"|"mix"
--- Any form in docs/sounds.md.
---@alias PlayerOne.AnySound PlayerOne.SoundParams|PlayerOne.Buffer|string|table

--- An sfxr sound in real units.
---@class PlayerOne.SoundParams
---@field wave_type? PlayerOne.Number|"square"|"sawtooth"|"sine"|"noise"|"triangle" 0 to 4
---@field env_attack? PlayerOne.Number seconds
---@field env_sustain? PlayerOne.Number seconds
---@field env_punch? PlayerOne.Number per cent
---@field env_decay? PlayerOne.Number seconds
---@field base_freq? PlayerOne.Number|string Hz, or a note
---@field freq_limit? PlayerOne.Number|string
---@field freq_ramp? PlayerOne.Number octaves a second
---@field freq_dramp? PlayerOne.Number
---@field vib_strength? PlayerOne.Number per cent
---@field vib_speed? PlayerOne.Number Hz
---@field arp_mod? PlayerOne.Number a ratio
---@field arp_speed? PlayerOne.Number seconds
---@field duty? PlayerOne.Number per cent
---@field duty_ramp? PlayerOne.Number
---@field repeat_speed? PlayerOne.Number Hz
---@field pha_offset? PlayerOne.Number
---@field pha_ramp? PlayerOne.Number
---@field lpf_freq? PlayerOne.Number
---@field lpf_ramp? PlayerOne.Number
---@field lpf_resonance? PlayerOne.Number per cent
---@field hpf_freq? PlayerOne.Number
---@field hpf_ramp? PlayerOne.Number
---@field sound_vol? PlayerOne.Number linear
---@field volume? PlayerOne.Number the same as `sound_vol`
---@field sample_rate? PlayerOne.Number
---@field sample_size? 8|16|24|32
---@field seed? integer

---@class PlayerOne.PlayOptions
---@field volume? PlayerOne.Number
---@field pitch? PlayerOne.Number a ratio
---@field pan? PlayerOne.Number -1 to 1
---@field voice? string|number
---@field delay? PlayerOne.Number seconds
---@field loop? boolean
---@field seed? integer

---@class PlayerOne.RenderOptions: PlayerOne.PlayOptions
---@field mode? PlayerOne.Mode
---@field sample_rate? integer
---@field sample_size? 8|16|24|32
---@field channels? 1|2
---@field duration? number seconds at most

--- A theme entry.
---@class PlayerOne.Sound: PlayerOne.PlayOptions
---@field event? string|string[]
---@field signal? string|string[]
---@field pattern? string|string[]
---@field sound? PlayerOne.AnySound|false
---@field callback? PlayerOne.Mode|fun(sound: any, args: table)
---@field by_user? boolean sounds only if a typed key caused the event, and it was that key's most telling effect
---@field fallback? boolean sounds only if no other entry has for the same key

---@class PlayerOne.Theme
---@field [integer] PlayerOne.Sound
---@field extends? string|PlayerOne.Theme

---@class PlayerOne.Quiet
---@field macro? boolean
---@field normal? boolean
---@field global? boolean
---@field paste? boolean
---@field headless? boolean
---@field unfocused? boolean
---@field filetypes? string[]
---@field buftypes? string[]

--- What `setup` takes.
---@class PlayerOne.Config
---@field is_enabled? boolean
---@field theme? string|PlayerOne.Theme
---@field master_volume? number
---@field min_interval? number
---@field theme_config? table<string, table<string, boolean>>
---@field output? "auto"|"pulse"|"miniaudio"|"speaker"|"none"|{ file: string }
---@field device? string
---@field release_after? number
---@field cache_size? number
---@field host? "job"|"rplugin"
---@field quiet? PlayerOne.Quiet|false
---@field debug? boolean

--- The options with their defaults filled in.
---@class PlayerOne.Options: PlayerOne.Config
---@field quiet PlayerOne.Quiet

---@class PlayerOne.Timbre
---@field waveform? string|integer
---@field parameter? number
---@field wave? number[]
---@field volume? number
---@field pan? number

---@class PlayerOne.BufferSpec
---@field frames? integer
---@field pcm? string
---@field sound? PlayerOne.AnySound
---@field mode? PlayerOne.Mode
---@field channels? 1|2
---@field bits? 8|16|32
---@field rate? integer

---@class PlayerOne.SpeechOptions
---@field pitch? number
---@field rate? number
---@field volume? number
---@field language? string
---@field speaker? string
---@field pre_delay? number
---@field post_delay? number

---@class PlayerOne.OutputStatus
---@field name string
---@field open boolean
---@field working boolean
---@field latency number seconds
---@field underruns integer
---@field devices { id: string, name: string }[]
---@field passed_over { name: string, cause: string }[]

---@class PlayerOne.Status
---@field pid integer
---@field node string
---@field memory number MB
---@field cache { limit: number, used: number }
---@field output PlayerOne.OutputStatus
