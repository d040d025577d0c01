import { describe, expect, test } from "vitest";
import { startScene, testCases } from "../../support/actions.ts";

/** Its commands read a character, and do their work with `:normal` and the unnamed register, which they restore. */
const SURROUND = `vim.cmd([[
  function Surround(take)
    let [quote, old] = [getcharstr(), getreg('"')]
    execute "normal!" a:take
    call setreg('"', quote . trim(getreg('"'), '"') . quote)
    execute "normal!" a:take[0] == "g" ? "gvp" : '""P'
    call setreg('"', old)
  endfunction
  xnoremap <silent> S :<C-u>call Surround("gvy")<CR>
  nnoremap <silent> cs :<C-u>call Surround('d2i"')<CR>
  function Unsurround()
    let old = getreg('"')
    normal! di(
    let inner = getreg('"')
    normal! da(
    call setreg('"', inner)
    normal! ""P
    call setreg('"', old)
  endfunction
  nnoremap <silent> ds :<C-u>call Unsurround()<CR>
  function InsertPair()
    let [quote, old] = [getcharstr(), getreg('"')]
    call setreg('"', quote . quote)
    normal! ""P
    call setreg('"', old)
    return ""
  endfunction
  inoremap <silent> <C-g>s <C-r>=InsertPair()<CR>
]])`;

describe("moving", () => {
  testCases({
    "% of matchit moves, and opens no command line": { after: "w", steps: [["%", "CursorMoved"]], recorded: true },
    "a count and its motion are one move, and a motion that fails is none": {
      steps: [["k"], ["3 j", "CursorMoved"], ["g g", "CursorMoved"], ["f p", "CursorMoved"], ["f z"]],
    },
    "a motion mapped to :normal moves": {
      given: `map("n", "J", function() vim.cmd("normal! 5j") end) map("n", "K", "<Cmd>normal! 2k<CR>")`,
      steps: [
        ["J", "CursorMoved"],
        ["K", "CursorMoved"],
      ],
      recorded: true,
    },
    "a motion mapped to a typed-out :normal moves": {
      given: `vim.cmd("nnoremap <silent> J :normal! 5j<CR>")`,
      steps: [["J", "CursorMoved"]],
      since: 10,
    },
    "Python's ]] moves": {
      given: "vim.g.loaded_python3_provider = 0",
      after: `lua vim.fn.setline(9, "def f():") vim.bo.filetype = "python"`,
      steps: [["] ]", "CursorMoved"]],
    },
    "a jump that reads its label, as flash does, is one move": {
      given: `map("n", "s", function()
        vim.cmd("normal! G") vim.fn.getcharstr() vim.fn.getcharstr() vim.cmd("normal! 9G") end)`,
      steps: [["s a b", "CursorMoved"]],
    },
    "a mapping of several motions is one move": {
      given: `map("n", "J", "jjwzz")`,
      steps: [["J", "CursorMoved"]],
    },
    "a mapping that only runs a command line is silent": {
      given: `vim.cmd("nnoremap <silent> <F3> :nohlsearch<CR>")`,
      steps: [["<F3>"]],
      recorded: true,
    },
    "a scroll animated by a timer is one move": {
      given: `map("n", "<C-d>", function() every(25, 4, function() vim.cmd("normal! 3j") end) end)`,
      steps: [["<C-d>", "CursorMoved"]],
      wait: 250,
      recorded: true,
    },
    "so is one that has CursorMoved ignored, as neoscroll does, even if it passes an error": {
      after: "lua diagnose({ [4] = 1 })",
      given: `map("n", "<C-d>", function()
        vim.o.eventignore = "CursorMoved"
        every(25, 4, function() vim.cmd("normal! 3j") end)
        vim.defer_fn(function() vim.o.eventignore = "" end, 150) end)`,
      steps: [["<C-d>", "CursorMoved"]],
      wait: 250,
      since: 10,
    },
    "so is one that is undone and replayed, as snacks does": {
      given: `map("n", "<C-d>", "20j") api.nvim_create_autocmd("CursorMoved", { callback = function()
        if vim.fn.line(".") == 21 then vim.fn.cursor(1, 1) every(25, 4, function() vim.cmd("normal! 4j") end) end end })`,
      steps: [["<C-d>", "CursorMoved"]],
      wait: 250,
    },
    "the jump to a slow server's definition moves": {
      given: `local function request(type)
          api.nvim_exec_autocmds("LspRequest", { data = { client_id = 1, request_id = 1, request = { type = type, method = "textDocument/definition" } } })
        end
        map("n", "gd", function() request("pending") vim.defer_fn(function() request("complete") vim.fn.cursor(9, 1) end, 900) end)`,
      steps: [["g d", "CursorMoved"]],
      since: 10,
    },
    "the answer to another request, or to one in the background, does not make a timer's move the key's": {
      given: `local function request(type, client_id, request_id, method)
          api.nvim_exec_autocmds("LspRequest", { data = { client_id = client_id, request_id = request_id, request = { type = type, method = method } } })
        end
        local function ask(key, method, client, id)
          map("n", key, function()
            request("pending", 1, 1, "textDocument/" .. method)
            vim.defer_fn(function() request("complete", client, id) vim.fn.cursor(vim.fn.line(".") + 1, 1) end, 900)
          end)
        end
        ask("<F2>", "definition", 2, 1) ask("<F3>", "definition", 1, 2) ask("<F4>", "hover", 1, 1)`,
      steps: [["<F2>"], ["<F3>"], ["<F4>"]],
      wait: 1000,
      since: 10,
    },
    "an expression mapping that gives no keys, and schedules its jump, moves": {
      given: `map({ "n", "i" }, "<C-j>", function() vim.schedule(function() vim.fn.cursor(vim.fn.line(".") + 1, 1) end) end, { expr = true })`,
      steps: [
        ["<C-j>", "CursorMoved"],
        ["i", "InsertEnter"],
        ["<C-j>", "CursorMoved"],
        ["x", "key_char"],
      ],
      since: 10,
    },
    "the answer to a script's prompt gets time to act, as in a rename": {
      given: `map("n", "<F2>", vim.schedule_wrap(function()
        vim.fn.input("Name: ") vim.defer_fn(function() vim.fn.cursor(9, 1) end, 50) end))`,
      after: "<F2> normal",
      steps: [["<CR>", "CursorMoved"]],
      wait: 200,
    },
    "a click is one move": {
      given: `vim.o.mouse = "a"`,
      steps: [["<LeftMouse><3,5> <LeftRelease><3,5>", "CursorMoved"]],
    },
    "an arrow in Insert mode moves": { after: "i", steps: [["<Down>", "CursorMoved"]] },
    "keys that arrive together are each an action": {
      steps: [["yyjx", "TextYankPost", "CursorMoved", "delete"]],
      since: 10,
    },
    "another window or buffer is a move": {
      after: ":split<CR>",
      steps: [
        ["<C-w> j", "CursorMoved"],
        ["<C-w> o"],
        [": e<Space>b.txt <CR>", "CmdlineEnter", "CmdlineChanged", "CursorMoved"],
      ],
      given: `vim.cmd("cnoremap e<Space>b.txt edit b.txt")`,
    },
  });
});

describe("editing", () => {
  testCases({
    "p mapped to a function that runs :normal! p pastes, as with yanky": {
      given: `map("n", "p", function() vim.cmd("normal! p") end)`,
      steps: [
        ["y y", "TextYankPost"],
        ["p", "paste"],
      ],
      recorded: true,
    },
    "exchanging a paste for an older one pastes": {
      given: `map("n", "[y", function() vim.cmd("silent normal! u") vim.fn.setreg('"', "old") vim.cmd("normal! p") end)`,
      after: "y w p",
      steps: [["[ y", "paste"]],
    },
    "any key, the API and :put can paste": {
      given: `map("n", "<F2>", "P") map("n", "<F3>", function() api.nvim_put(vim.fn.getreg('"', 1, true), "l", true, false) end)
        map("n", "<F4>", ":silent put<CR>")`,
      after: "y y",
      steps: [
        ["<F2>", "paste"],
        ["<F3>", "paste"],
        ["<F4>", "paste"],
        ["g p", "paste"],
        ["v e p", "CursorMoved", "paste"],
      ],
    },
    ":put pastes from a named register": {
      given: `vim.fn.setreg("a", "other") map("n", "<F2>", ":silent put a<CR>")`,
      steps: [["<F2>", "paste"]],
    },
    "a paste from another register, after a command that ends in a quote": {
      after: 'lua vim.fn.setline(1, [["one"]]) vim.fn.setreg("a", "other") vim.cmd([[nnoremap <F2> "aP]])',
      steps: [
        ['f "', "CursorMoved"],
        ["<F2>", "paste"],
        ['" p d d', "delete"],
      ],
    },
    "the API can paste in the middle of a line, and text that starts with an empty line": {
      given: `map("n", "<F2>", function() api.nvim_put(vim.fn.getreg('"', 1, true), vim.fn.getregtype(), true, false) end)`,
      after: "y w",
      steps: [["<F2>", "paste"], [`lua vim.fn.setreg('"', { "", "more" }, "l")`], ["<F2>", "paste"]],
    },
    "a buffer that stands for a file is edited like one, as in oil.nvim": {
      given: `map("n", "<F2>", function() api.nvim_buf_set_lines(0, 0, 1, false, {}) end)`,
      after: `lua vim.bo.buftype, vim.bo.buflisted = "acwrite", false`,
      steps: [["<F2>", "delete"]],
    },
    "a mapping's edit is a change in a listed scratch buffer, and in an unlisted file": {
      given: `map("n", "<F2>", function() vim.fn.setline(1, vim.fn.getline(1) .. "!") end)`,
      after: `lua vim.bo.buflisted = false`,
      steps: [
        ["<F2>", "TextChanged"],
        [`lua vim.bo.buftype, vim.bo.buflisted = "nofile", true`],
        ["<F2>", "TextChanged"],
      ],
    },
    "an edit after many others, and after the file was read again, is still recognized": {
      given: `map("n", "<F2>", function() for row = 1, 50 do vim.fn.setline(row, "new") end end)`,
      steps: [["<F2>", "TextChanged"], ["u", "undo"], [`lua vim.cmd("silent edit!")`], ["x", "delete"], ["u", "undo"]],
    },
    "CTRL-R pastes in Insert mode": { after: "y w A", steps: [["<C-r> 0", "paste"]] },
    "p as an argument, or mapped to something else, does not paste": {
      given: `map("n", "P", "x")`,
      after: "y w",
      steps: [
        ["r p", "TextChanged"],
        ["d f p", "delete"],
        ["P", "delete"],
        ["d a p", "delete"],
      ],
    },
    "moving the line that was just yanked does not paste": {
      given: `map("n", "<A-j>", "<Cmd>move +1<CR>")`,
      after: "y y",
      steps: [["<A-j>", "TextChanged"]],
    },
    "a text object made with :normal deletes, as with mini.ai": {
      given: `vim.cmd("omap ie <Cmd>normal! viw<CR>")`,
      steps: [
        ["d i e", "delete"],
        ["w y i e", "CursorMoved", "TextYankPost"],
      ],
      recorded: true,
    },
    "the black hole register deletes": {
      steps: [
        ['" _ d d', "delete"],
        [".", "delete"],
        ['j " _ c c', "CursorMoved", "delete"],
      ],
    },
    "deleting through the API deletes": {
      given: `map("n", "<F2>", function() api.nvim_buf_set_lines(0, 0, 1, false, {}) end)`,
      steps: [["<F2>", "delete"]],
    },
    "indenting, a join and a comment taken off are no deletion and no paste": {
      given: `vim.o.expandtab, vim.o.shiftwidth = true, 2
        map("n", "gcc", function() api.nvim_buf_set_lines(0, 0, 1, false, { "alpha" }) end)`,
      after: "y l",
      steps: [
        ["> >", "TextChanged"],
        ["<lt> <lt>", "TextChanged"],
        ["J", "TextChanged"],
        ["g c c", "TextChanged"],
      ],
    },
    "any other edit is a change, whether or not it moves the cursor": {
      given: `map("n", "]<Space>", function() vim.fn.append(".", "") end) map("x", "<Tab>", ">gv")`,
      after: "5 G",
      steps: [
        ["r x", "TextChanged"],
        ["<C-a>", "TextChanged"],
        ["g U U", "TextChanged"],
        ["] <Space>", "TextChanged"],
        ["V <Tab>", "TextChanged"],
      ],
      recorded: true,
    },
    "a replacement that equals the register is no paste": {
      after: `lua vim.fn.setreg('"', "é")`,
      steps: [["r é", "TextChanged"]],
    },
    "a register with the name of a command pastes": {
      after: `" f y w`,
      steps: [
        ['" f p', "paste"],
        ['" " P', "paste"],
      ],
    },
    "a buffer that a plugin redraws, or that changed while it was hidden, is no change": {
      given: `map("n", "<F2>", function()
        vim.bo.modifiable = true vim.fn.append(1, "child") vim.bo.modifiable = false end)`,
      after: `lua vim.cmd("hide edit b.txt") api.nvim_buf_set_lines(1, 0, 1, false, { "new" })`,
      steps: [["<C-^>", "CursorMoved"], ["<F2>"]],
    },
    "a script that deletes the brackets around the text that was just yanked makes one change": {
      given: SURROUND,
      after: "f b y i (",
      steps: [["d s", "TextChanged"]],
      text: ["alpha beta gamma"],
      since: 10,
    },
    "a script that inserts a pair through the register in Insert mode is no paste": {
      given: SURROUND,
      after: "y i w i",
      steps: [['<C-g> s "', "key_char"]],
      text: ['""alpha (beta) gamma'],
      since: 10,
    },
    "a script that passes the text through the register makes one change, as vim-surround does": {
      given: SURROUND,
      after: "y i w",
      steps: [
        ['v e S "', "CursorMoved", "TextChanged"],
        ["c s '", "TextChanged"],
      ],
      text: ["'alpha' (beta) gamma"],
      since: 10,
    },
    "so does one that passes it through a named register, as mini.move does": {
      given: `map("n", "<A-j>", function()
        local old = vim.fn.getreginfo("z") vim.cmd([[normal! "zyy"_dd"zp]]) vim.fn.setreg("z", old) end)
        map("n", "<F2>", function() vim.cmd([[normal! "ap]]) end)`,
      after: `" a y y`,
      steps: [
        ["<A-j>", "TextChanged"],
        ["<F2>", "paste"],
      ],
      recorded: true,
    },
    "taking a comment off the line that was just yanked is no paste": {
      given: `map("n", "gcc", function()
        local line = vim.fn.getline(1) api.nvim_buf_set_lines(0, 0, 1, false, { line:match("^# (.*)") or "# " .. line }) end)`,
      after: "y y",
      steps: [
        ["g c c", "TextChanged"],
        ["g c c", "TextChanged"],
      ],
      recorded: true,
    },
    "a plugin that redraws its own buffer under the cursor is silent, as with neo-tree and ui2": {
      given: `map("n", "<F2>", function() api.nvim_buf_set_lines(0, 0, -1, false, { "copied", "b" }) vim.cmd("doautocmd CursorMoved") end)`,
      after: `lua api.nvim_set_current_buf(api.nvim_create_buf(false, true)) vim.fn.setline(1, { "a", "b" })`,
      steps: [["<F2>"], ["r x", "TextChanged"], ["j", "CursorMoved"]],
      recorded: true,
    },
    "also if it asks for a tag in between, or runs from Insert mode": {
      given: `local function put(keys, tag)
          local old = vim.fn.getreg('"') vim.fn.setreg('"', tag) vim.cmd("normal! " .. keys) vim.fn.setreg('"', old)
        end
        map("n", "S", function() vim.cmd("normal! yiw") put("P", vim.fn.input("<")) end)
        map("i", "<C-s>", function() put("P", "()") end)`,
      steps: [
        ["S", "CmdlineEnter"],
        ["b <CR>", "CmdlineChanged", "TextChanged"],
        ["i <C-s>", "InsertEnter", "TextChangedI"],
      ],
      since: 10,
    },
    "a paste that only keeps the register is still a paste": {
      given: `map("x", "p", function()
        local old = vim.fn.getreg('"') vim.cmd("normal! p") vim.fn.setreg('"', old) end)`,
      after: "y i w j v e",
      steps: [["p", "paste"]],
    },
    "a mapping that opens a line and rewrites it deletes nothing, as LazyVim's gco": {
      given: `map("n", "gco", "o<Esc>Vc--<Esc>a")`,
      steps: [["g c o", "InsertEnter"]],
    },
    "undo from Insert mode does not wait for Neovim's message": {
      given: `map("i", "<C-z>", "<C-o>u")
        api.nvim_create_autocmd("InsertEnter", { callback = function() note_sound("back") end })`,
      after: "x i",
      steps: [["<C-z> <Ignore>", "undo", "back"]],
    },
    "a line moved from Insert mode is an edit": {
      given: `map("i", "<A-j>", "<Esc><Cmd>move +1<CR>==gi")`,
      after: "A",
      steps: [["<A-j>", "TextChangedI"]],
    },
    ". after p pastes": { after: "y y p", steps: [[".", "paste"]] },
    "a change is one sound": {
      steps: [
        ["c i w", "delete"],
        ["<Esc>", "InsertLeave"],
        ["w w", "CursorMoved", "CursorMoved"],
        [".", "delete"],
      ],
    },
    "a script that fills the register itself yanks, as with vim-visual-multi": {
      given: `map("n", "y", function() vim.fn.setreg('"', vim.fn.getline(".")) vim.fn.cursor(vim.fn.line(".") + 1, 1) end)
        map("n", "Y", function() vim.fn.cursor(1, 1) end)`,
      steps: [
        ["y", "TextYankPost"],
        ["Y", "CursorMoved"],
      ],
      since: 10,
    },
    "a script that yanks to read the text, and restores the register, does not yank": {
      given: `map("n", "<C-n>", function()
        local old = vim.fn.getreg('"') vim.cmd("normal! viwye") vim.fn.setreg('"', old) end)
        map("n", "Y", function() vim.cmd("normal! y$") end)`,
      steps: [
        ["<C-n>", "CursorMoved"],
        ["Y", "TextYankPost"],
        ["Y", "TextYankPost"],
      ],
    },
    "a script that restores the register with a second yank does not yank": {
      given: `map("n", "<C-n>", function() vim.cmd("normal! ywyyw") end)`,
      after: "y y",
      steps: [["<C-n>", "CursorMoved"]],
    },
    "undo and redo, by any means": {
      given: `map("n", "U", "<Cmd>redo<CR>") map("n", "<F2>", function() vim.cmd("undo") end)`,
      after: "d d x x",
      steps: [
        ["u", "undo"],
        ["U", "redo"],
        ["3 u", "undo"],
        ["2 <C-r>", "redo"],
        ["<F2>", "undo"],
        ["~", "TextChanged"],
        ["g -", "undo"],
        ["g +", "redo"],
      ],
    },
    "redo in a history that was undone unseen": {
      after: `lua vim.fn.setline(1, "new") vim.cmd("silent undo")`,
      steps: [["<C-r>", "redo"]],
    },
    "a mapping with many effects plays the one with the highest priority": {
      given: `map("n", "<F2>", "yyjddp") map("i", "<C-s>", "<Esc>:w<CR>")`,
      steps: [
        ["<F2>", "paste"],
        ["A", "InsertEnter"],
        ["<C-s>", "BufWritePost"],
      ],
    },
    "keys that a mapping feeds as if typed belong to it, as with which-key": {
      given: `map("n", "<Space>", function() vim.fn.getcharstr() feed("yyjp", "mit") end)`,
      steps: [["<Space> d", "paste"]],
    },
  });
});

describe("keys that a mapping feeds as if typed", () => {
  testCases({
    "are one action, whatever modes they pass through": {
      given: `map("n", "<F2>", function() feed("Aab<Esc>j0ve", "nt") end)
        map("i", "<F3>", function() feed("ab<BS>c", "nt") end)
        map("i", "(", function() feed("()<Left>", "nt") end)`,
      steps: [
        ["<F2>", "TextChanged"],
        ["<Esc> A", "InsertEnter"],
        ["<F3>", "TextChangedI"],
        ["(", "key_char"],
        ["x", "key_char"],
      ],
      text: ["alpha (beta) gammaab", "deltaac(x)"],
      since: 10,
    },
    "also if an expression feeds them": {
      given: `map("n", "<F2>", function() feed("jjyy", "nt") return "" end, { expr = true })`,
      steps: [["<F2>", "TextYankPost"]],
      since: 10,
    },
    "also after a wait for a server, as in a jump of coc.nvim to a snippet's field": {
      given: `local function select() feed("<Esc>zvv2ho<C-g>", "nt") end
        map("i", "<C-j>", function() vim.wait(100) select() end)
        map("i", "<C-k>", function() vim.defer_fn(select, 100) end)`,
      after: "A",
      steps: [
        ["<C-j>", "CursorMoved"],
        ["x", "key_char"],
        ["<C-k>", "CursorMoved"],
      ],
      wait: 200,
      since: 10,
    },
    "but a key that the user types next is not theirs": {
      given: `map("i", "<F2>", function() vim.fn.cursor(2, 2) end)`,
      after: "A",
      steps: [["<F2> <Esc> x", "CursorMoved", "InsertLeave", "delete"]],
    },
  });
});

describe("'langmap'", () => {
  testCases({
    "keys count as the commands that they stand for": {
      given: String.raw`vim.o.langmap = [[зp,тnр#,ан;fy,\,\;;Pu]] vim.fn.setreg("/", "none")`,
      steps: [
        ["т", "search_miss"],
        ["н l", "TextYankPost"],
        ["з", "paste"],
        [",", "paste"],
        [";", "undo"],
        ["р", "search_wrap"],
        ["а p", "CursorMoved"],
        ["r з", "TextChanged"],
        ["v з", "paste"],
      ],
    },
    "the keys of a mapping, and typed text, stay as they are": {
      given: `vim.o.langmap = "xp,px" map("n", "<F2>", "p")`,
      after: "y l",
      steps: [
        ["p", "delete"],
        ["x", "paste"],
        ["<F2>", "paste"],
        ["i x", "InsertEnter", "key_char"],
      ],
      since: 10,
    },
  });
});

/** The selection moves in a list beside the prompt. CTRL-F scrolls it by rewriting the line. */
const PICKER = `map("n", "<F2>", function()
  local function open(buffer, row)
    return api.nvim_open_win(buffer, true, { relative = "editor", row = row, col = 0, width = 20, height = 2 })
  end
  local items, prompt = api.nvim_create_buf(false, true), api.nvim_create_buf(false, true)
  api.nvim_buf_set_lines(items, 0, -1, false, { "one", "two" })
  local list, input = open(items, 3), open(prompt, 0)
  vim.bo.buftype = "prompt"
  local function key(lhs, act) map({ "n", "i" }, lhs, act, { buffer = true }) end
  local function close() api.nvim_win_close(input, true) api.nvim_win_close(list, true) end
  local function accept() close() vim.fn.cursor(9, 1) end
  local function request(type)
    local data = { client_id = 1, request_id = 1, request = { type = type, method = "codeAction/resolve" } }
    api.nvim_exec_autocmds("LspRequest", { data = data })
  end
  key("<C-n>", function() api.nvim_win_set_cursor(list, { 2, 0 }) end)
  key("<C-f>", function() api.nvim_buf_set_lines(items, 1, 2, false, { "three" }) end)
  key("<CR>", function() vim.cmd("stopinsert") accept() end)
  key("<C-a>", function()
    vim.cmd("stopinsert") close()
    vim.defer_fn(function() vim.fn.setline(1, "fixed") end, 10)
  end)
  key("<C-e>", function() api.nvim_buf_set_lines(1, 0, 1, false, { "edited" }) vim.cmd("stopinsert") close() end)
  key("<C-s>", function()
    vim.cmd("stopinsert") close() request("pending")
    vim.defer_fn(function() request("complete") vim.fn.setline(1, "resolved") end, 900)
  end)
  key("<C-y>", function() vim.cmd("stopinsert") vim.defer_fn(accept, 10) end)
  vim.cmd("startinsert")
end)`;

/** `read` takes keys until Enter, and then jumps. */
const READ = `function read(show)
  local text = ""
  repeat
    show(text)
    text = text .. vim.fn.getcharstr()
  until text:find("\\r$")
  vim.cmd("silent! only") vim.fn.cursor(9, 1)
end`;

describe("pickers and prompts", () => {
  testCases({
    "a picker's next item is a move, and so is its accept, as in Telescope": {
      given: PICKER,
      steps: [
        ["<F2>", "InsertEnter"],
        ["x", "key_char"],
        ["<C-n>", "CursorMoved"],
        ["<C-n>"],
        ["<C-f>", "CursorMoved"],
        ["<CR>", "CursorMoved"],
      ],
    },
    "a code action that fixes the error on this line is a change, and a jump to an error reaches it": {
      given: PICKER,
      steps: [
        ["lua diagnose({ [1] = 1, [9] = 1 })", "diagnostic_error"],
        ["<F2>", "InsertEnter"],
        ["<C-a>", "TextChanged"],
        ["<F2>", "InsertEnter"],
        ["<CR>", "line_error"],
      ],
    },
    "so is an edit that comes before the picker closes, or when a server has answered": {
      given: PICKER,
      steps: [
        ["<F2>", "InsertEnter"],
        ["<C-e>", "TextChanged"],
        ["<F2>", "InsertEnter"],
        ["<C-s>", "TextChanged"],
      ],
      since: 10,
      recorded: true,
    },
    "also if it leaves Insert mode before it closes, as snacks does": {
      given: PICKER,
      after: "<F2>",
      steps: [
        ["<Esc>", "InsertLeave"],
        ["<C-n>", "CursorMoved"],
        ["a", "InsertEnter"],
        ["<C-y>", "CursorMoved"],
      ],
    },
    "a prompt that reads keys in a window that opens later, as CocList does": {
      given: `${READ} map("n", "<F2>", function() vim.defer_fn(function() vim.cmd("new | set buftype=nofile") read(tostring) end, 20) end)`,
      steps: [
        ["<F2>", "CursorMoved"],
        ["a <BS>", "CmdlineChanged", "CmdlineChanged"],
        ["<C-j>", "CursorMoved"],
        ["<CR>", "CursorMoved"],
      ],
      since: 10,
    },
    "one that opens its window at once and without events": {
      given: `${READ} map("n", "<F2>", function() vim.cmd("noautocmd new | set buftype=nofile") read(tostring) end)`,
      after: "<F2>",
      steps: [["a b <CR>", "CmdlineChanged", "CmdlineChanged", "CursorMoved"]],
      since: 10,
    },
    "one that echoes its keys": {
      given: `${READ} map("n", "<F2>", function() read(function(text) vim.cmd("redraw | echo '> " .. text .. "'") end) end)`,
      steps: [["<F2>"], ["a b <CR>", "CmdlineChanged", "CmdlineChanged", "CursorMoved"]],
      since: 10,
    },
    "one that moves to another file's window between its keys is no prompt": {
      given: `map("n", "s", function() vim.fn.getcharstr() vim.cmd("noautocmd split") vim.fn.getcharstr() vim.fn.cursor(9, 1) end)`,
      steps: [["s a b", "CursorMoved"]],
    },
    "a jump that reads one label later is no prompt": {
      given: `map("n", "s", vim.schedule_wrap(function() vim.fn.getcharstr() vim.fn.cursor(9, 1) end))`,
      steps: [["s a", "CursorMoved"]],
    },
  });
});

describe("searching", () => {
  testCases({
    "a mapped search wraps and misses": {
      given: `map("n", "<F2>", "<Cmd>execute 'normal! n'<CR>") map("n", "<F3>", "nzzzv")`,
      after: "/delta<CR>",
      steps: [
        ["<F2>", "search_wrap"],
        ["<F3>", "search_wrap"],
        [`lua vim.fn.setreg("/", "none")`],
        ["<F3>", "search_miss"],
      ],
    },
    "a miss is repeated, and its old message is not taken for a new one": {
      given: `map("n", "<F2>", "n<Cmd>let g:seen = v:errmsg<CR>")`,
      after: "/gamme<CR>",
      steps: [
        ["n", "search_miss"],
        [`lua vim.fn.setline(2, "gamme")`],
        ["<F2>", "CursorMoved"],
        [`lua assert(vim.g.seen:find("E486"))`],
        ["n", "search_wrap"],
      ],
    },
    "a search that wraps to where it began is no miss, whatever the last message was": {
      after: "/gamme<CR>",
      steps: [[`lua vim.fn.setline(1, "gamme") vim.fn.cursor(1, 1)`], ["n", "search_wrap"], ["n", "search_wrap"]],
    },
    "a miss is heard while its message waits at a hit-enter prompt": {
      given: "vim.o.cmdheight = 1",
      after: `lua vim.fn.setreg("/", ("x"):rep(200))`,
      steps: [["n", "search_miss"], ["<CR>"], ["/", "CmdlineEnter"], ["<CR>", "search_miss"], ["<Esc>"]],
    },
    "so it is with no command line": {
      given: "vim.o.cmdheight = 0",
      after: "/ z z",
      steps: [["<CR>", "search_miss"], ["n", "search_miss"], ["<CR>"]],
      since: 10,
    },
    "without 'wrapscan', a search misses at either end": {
      given: "vim.o.wrapscan = false",
      after: "/delta<CR>",
      steps: [
        ["n", "search_miss"],
        ["N", "search_miss"],
      ],
    },
    "another error in a mapping that searches is no miss": {
      given: `map("n", "<F2>", "n<Cmd>let v:errmsg = 'E1: other'<CR>") vim.fn.setreg("/", "delta")`,
      steps: [["<F2>", "CursorMoved"]],
    },
    "a plugin's own search does not wrap": {
      given: `map("n", "<F2>", function() vim.fn.search("alpha") end)`,
      after: "G",
      steps: [["<F2>", "CursorMoved"]],
    },
    "the match that is shown while typing is no move, and an abandoned search is none": {
      steps: [
        ["/", "CmdlineEnter"],
        ["d", "CmdlineChanged"],
        ["<BS>", "CmdlineChanged"],
        ["d", "CmdlineChanged"],
        ["<Esc>"],
      ],
    },
  });
});

describe("modes", () => {
  testCases({
    ". after A changes no mode": { after: "A x <Esc> j", steps: [[".", "TextChanged"]], recorded: true },
    ". that repeats a full stop types nothing": { after: "A . <Esc> j", steps: [[".", "TextChanged"]] },
    "CTRL-O and its command are one action": { after: "A", steps: [["<C-o> 0", "CursorMoved"]] },
    "CTRL-C leaves Insert mode": { after: "A", steps: [["<C-c>", "InsertLeave"]], since: 10 },
    "CTRL-C gives no error": { steps: [["<C-c>"], ["j", "CursorMoved"]] },
    "an interrupted change gives no error, and stays interrupted": {
      given: `vim.cmd([[nnoremap <F2> <Cmd>1,2s/^/\\=line('.') == 2 ? interrupt() : 0/<Bar>call setline(2, 'went on')<CR>]])`,
      after: "<F2>",
      steps: [["G", "CursorMoved"]],
      text: ["0alpha (beta) gamma", "delta"],
    },
    "o, and jk mapped to Escape": {
      given: `map("i", "jk", "<Esc>")`,
      steps: [
        ["o", "InsertEnter"],
        ["j k", "InsertLeave"],
      ],
    },
    "jk that erases its j, as better-escape does, leaves Insert mode": {
      given: `map("i", "k", function() return "<BS><Esc>" end, { expr = true })`,
      after: "A j",
      steps: [["k", "InsertLeave"]],
    },
    "an expression mapping that gives no keys, and closes a prompt, leaves Insert mode": {
      given: `map("i", "<CR>", function() vim.schedule(function() vim.cmd("stopinsert") end)
        vim.defer_fn(function() feed("j") end, 50) end, { expr = true })`,
      after: "A",
      steps: [["<CR>", "InsertLeave"]],
      wait: 200,
      since: 10,
    },
    "a mapping that leaves the command line open is a prompt": {
      given: `map("n", "<F2>", ":%s/")`,
      steps: [["<F2>", "CmdlineEnter"]],
    },
    "a snippet that expands and selects its field is an edit": {
      given: `map("i", "<Tab>", function() vim.snippet.expand("f(\${1:a})") end)`,
      after: "O",
      steps: [["<Tab>", "TextChangedI"]],
      since: 10,
    },
    "a jump to a snippet's next field is one sound": {
      given: `map({ "i", "s" }, "<Tab>", function() vim.snippet.jump(1) end)
        map("i", "<F2>", function() vim.snippet.expand("f(\${1:a}, \${2:b}, \${3:c}, $4)$0") end)`,
      after: "O <F2>",
      steps: [
        ["<Tab>", "CursorMoved"],
        ["x", "key_char"],
        ["<Tab>", "CursorMoved"],
        ["<Tab>", "InsertEnter"],
        ["<Tab>", "CursorMoved"],
      ],
      wait: 200,
      since: 10,
      text: ["f(a, x, c, )"],
    },
  });
});

describe("saving", () => {
  const BOTH_CHANGED = `lua vim.fn.setline(1, "x") vim.cmd("badd b.txt | hide buffer b.txt") vim.fn.setline(1, "x")
    vim.fn.setqflist({ { bufnr = 1, lnum = 1 }, { bufnr = 1, lnum = 2 }, { filename = "b.txt", lnum = 1 } })`;
  for (const command of ["wa", "bufdo<Space>w", "cdo<Space>s/$/!/|w"]) {
    testCases({
      [`:${command} is one save`]: {
        given: `vim.o.cmdheight = 10 vim.cmd("cnoremap <F2> ${command.replace("|", "<Bar>")}")`,
        after: BOTH_CHANGED,
        steps: [
          [": <F2>", "CmdlineEnter", "CmdlineChanged"],
          ["<CR>", "BufWritePost"],
        ],
      },
    });
  }
  test.each([
    [":", "write<CR>"],
    ["A", "text<Esc>:write<CR>"],
  ])("after %s, the keys %s that arrive together end in the save", async (after, keys) => {
    const e = await startScene({ after });
    expect((await e.step(keys, 1, 200)).at(-1)).toBe("BufWritePost");
  });
  testCases({
    "a slow formatter that deletes lines does not take the save's place": {
      given: `map("i", "<C-s>", "<Esc><Cmd>write<CR>") api.nvim_create_autocmd("BufWritePre", { callback = function()
        vim.wait(700) vim.cmd("normal! Gdd") end })`,
      after: "A",
      steps: [["<C-s>", "BufWritePost"]],
    },
    "nor does one that the mapping waits for": {
      given: `map("n", "<C-s>", function() vim.cmd("normal! Gdd") vim.wait(700) vim.cmd("write") end)`,
      steps: [["<C-s>", "BufWritePost"]],
    },
  });
});

describe("what no key caused", () => {
  testCases({
    "a timer moves the cursor": {
      steps: [["lua every(30, 4, function() vim.fn.cursor(vim.fn.line('.') + 1, 1) end)"]],
      wait: 250,
      recorded: true,
    },
    "a timer adds lines, just after a key": {
      given: `
        function chat() every(60, 4, function() vim.fn.append("$", "more") vim.cmd("normal! G") end) end
        api.nvim_create_autocmd("TextYankPost", { callback = chat })`,
      steps: [["y y", "TextYankPost"]],
      wait: 350,
    },
    "a timer writes the file": {
      given: `api.nvim_create_autocmd("TextChanged", { callback = function()
        vim.defer_fn(function() vim.cmd("silent update") end, 100) end })`,
      steps: [["x", "delete"]],
      wait: 300,
    },
    "a timer writes the file after a mapping that did nothing": {
      given: `map("n", "<F3>", function() vim.defer_fn(function() vim.cmd("silent write") end, 250) end)`,
      steps: [["<F3>"]],
      wait: 450,
    },
    "a timer writes the file while a command waits for its next key": {
      given: `map("n", "s", function() vim.fn.getcharstr() vim.cmd("normal! j") end)
        function save_soon() vim.defer_fn(function() vim.cmd("silent write") end, 200) end`,
      steps: [
        ["lua save_soon() api.nvim_input('d')"],
        ["w", "delete"],
        ["lua save_soon() api.nvim_input('s') vim.defer_fn(function() api.nvim_input('x') end, 300)", "CursorMoved"],
      ],
      wait: 350,
    },
    "a program yanks, puts, undoes and types": {
      steps: [[`lua vim.cmd("normal! yyp")`], [`lua vim.cmd("silent undo")`], [`lua vim.cmd("startinsert")`]],
    },
    "keys that a timer feeds": { steps: [[`lua feed("ddAx<Esc>")`]], since: 10 },
    "a terminal prints, with the cursor on its last line": {
      given: `function await_output()
        local lines = vim.fn.line("$")
        repeat vim.wait(10) until vim.fn.line("$") > lines
      end`,
      after: `lua vim.cmd("terminal while :; do seq 30; sleep 0.05; done")`,
      steps: [
        ["lua await_output()"],
        ["G", "CursorMoved"],
        ["lua await_output()"],
        ["i"],
        ["x"],
        ["lua await_output()"],
        ["<C-\\> <C-n>"],
      ],
    },
  });
});

describe("replays that the user asks for", () => {
  const typed = (line: string) => ({ after: `:${line.replaceAll(" ", "<Space>")}`, steps: [["<CR>"] as [string]] });
  testCases({
    "a macro, also through a mapping": {
      given: `vim.fn.setreg("q", "yypAx\\27") map("n", "Q", "@q") map("x", "Q", ":normal @q<CR>")`,
      steps: [["@ q"], ["@ @"], ["Q"], ["V Q"], ["j", "CursorMoved"]],
      recorded: true,
    },
    ":normal with a range": typed("1,3norm! x"),
    ":normal after a modifier": typed("silent bufdo normal dd"),
    ":normal through :execute": typed('exe "normal dd"'),
    ":global": typed("/delta/,$g/line 1/s/$/!/"),
    ":vglobal after a bar": typed("echo | silent v/a/d"),
    "@: that repeats :normal": { after: ":normal<Space>x<CR>", steps: [["@ :"]] },
    ":normal from the command-line window": { after: "q : inormal<Space>dd", steps: [["<CR>"]] },
    ":write from the command-line window is a save": { after: "q : iwrite", steps: [["<CR>", "BufWritePost"]] },
    "a file's name is not a command": { after: ":w<Space>normal", steps: [["<CR>", "BufWritePost"]] },
    "a command that uses :normal inside is ordinary": {
      given: `vim.cmd("command Drop normal! dd")`,
      after: ":Drop",
      steps: [["<CR>", "delete"]],
    },
    "with quiet off, a macro and a paste are one action each": {
      given: `vim.fn.setreg("q", "yyjp")`,
      options: "quiet = false",
      steps: [
        ["@ q", "paste"],
        [`lua api.nvim_paste("text", true, -1)`, "paste"],
      ],
    },
  });
});
