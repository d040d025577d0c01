---@meta
--- The types of the public API. Those that come from a table in the code are in generated.lua.

--- A random value in this range is chosen at each play.
---@alias PlayerOne.Range { min: number|string, max: number|string }
---@alias PlayerOne.Number number|PlayerOne.Range
--- A table, a buffer, a sound's name, or a sound as text.
---@alias PlayerOne.AnySound PlayerOne.SoundParams|PlayerOne.Buffer|string

--- A sound in any of the forms of `:help player-one-sounds`, or a list of sounds.
---@class PlayerOne.SoundParams: PlayerOne.SfxrParams, PlayerOne.Timbre, PlayerOne.SpeechOptions
---@field [integer] PlayerOne.AnySound|number
---@field wave_type? PlayerOne.Number|PlayerOne.SfxrWave
---@field volume? PlayerOne.Number linear
---@field pan? PlayerOne.Number -1 to 1
---@field pitch? PlayerOne.Number of speech
---@field sample_rate? PlayerOne.Number
---@field sample_size? 8|16|24|32
---@field seed? integer makes its random choices repeatable
---@field preset? PlayerOne.Preset
---@field mutate? boolean|number how far a preset varies, from 0 to 1
---@field tone? PlayerOne.Number|string Hz, or a note
---@field duration? PlayerOne.Number seconds
---@field ticks? PlayerOne.Number
---@field mml? string|string[] a melody
---@field file? string
---@field from? number seconds into the file
---@field to? number
---@field speech? string|number
---@field one_of? PlayerOne.AnySound[] one of them at random
---@field chord? PlayerOne.AnySound[]
---@field sequence? PlayerOne.AnySound[]
---@field by_key? table<string, PlayerOne.AnySound|false>

--- The play options that theme entries and `render` take too.
---@class PlayerOne.CommonOptions
---@field volume? PlayerOne.Number linear, 0 to 16
---@field pitch? PlayerOne.Number a ratio
---@field pan? PlayerOne.Number -1 to 1
---@field voice? string|number
---@field delay? PlayerOne.Number seconds
---@field loop? boolean
---@field seed? integer

--- The options of the playing functions.
---@class PlayerOne.PlayOptions: PlayerOne.CommonOptions
---@field paused? boolean
---@field muted? boolean
---@field time? number seconds into the sound at which it starts
---@field on_end? fun(is_complete: boolean) called once when the sound is over, with false if it was stopped or failed

---@class PlayerOne.RenderOptions: PlayerOne.CommonOptions
---@field mode? PlayerOne.Mode
---@field sample_rate? integer
---@field sample_size? 8|16|24|32
---@field channels? 1|2
---@field duration? number seconds at most

--- What a function callback gets. For an event, these are the fields of its autocmd.
---@class PlayerOne.Args
---@field buf integer
---@field event? string
---@field signal? PlayerOne.SignalName|string
---@field file? string
---@field match? string
---@field data? PlayerOne.SignalData|any for a custom signal or an event, whatever was sent

---@class PlayerOne.SignalData
---@field key? string the name of the key or button, unless it may be secret
---@field source? string what has reported a result or asks for attention
---@field text? string
---@field status? integer an exit status
---@field seconds? number how long the command or the answer took

--- A theme entry.
---@class PlayerOne.Sound: PlayerOne.CommonOptions
---@field event? string|string[]
---@field signal? PlayerOne.SignalName|string|(PlayerOne.SignalName|string)[] any other name is a custom signal
---@field pattern? string|string[]
---@field sound? PlayerOne.AnySound|false `false` removes an inherited entry
---@field callback? PlayerOne.Mode|fun(sound: any, args: PlayerOne.Args): any
---@field by_user? boolean plays only if a typed key caused the event, and no other effect has a higher priority
---@field desc? string its label in the mixer
---@field optional? boolean silent until `theme_config` says `true`
---@field fallback? boolean plays only if no other entry plays for the same action
---@field min_interval? number seconds between two of its sounds, in place of the option of that name

---@class PlayerOne.Theme
---@field [integer] PlayerOne.Sound
---@field extends? string|PlayerOne.Theme|(string|PlayerOne.Theme)[] later themes override earlier ones
---@field levels? table<PlayerOne.LevelName|string, boolean|number> as in `theme_config`, which multiplies them
---@field files? table<string, PlayerOne.AnySound|false> replaces or silences files of its packs, by their names
---@field packs? PlayerOne.PackOptions in a theme file, it replaces the option

--- A voice's defaults for tones and melodies.
---@class PlayerOne.Timbre
---@field waveform? PlayerOne.Waveform|integer
---@field parameter? number the noise seed, the `lfsr` clock in Hz, or the `pulse` duty
---@field wave? number[] one cycle of the waveform `custom`
---@field volume? number
---@field pan? number

--- What `buffer` takes: one of `frames`, `pcm` and `sound`, and the sample format.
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
---@field pre_delay? number seconds
---@field post_delay? number seconds
---@field on_end? fun(is_complete: boolean) for `say`, as the play option

---@class PlayerOne.OutputStatus
---@field name string
---@field open boolean
---@field working boolean
---@field latency number seconds
---@field underruns integer
---@field devices { id: string, name: string }[]
---@field passed_over { name: string, cause: string }[] the outputs that failed to open

---@class PlayerOne.Status
---@field pid integer
---@field node string
---@field memory number MB
---@field cache { limit: number, used: number } MB
---@field output PlayerOne.OutputStatus
---@field playing boolean whether a sound is playing, queued or loading

--- See src/install/installation.ts.
---@alias PlayerOne.BuildStatus { is_stale: boolean, is_superseded: boolean, has_unused_builds: boolean }
