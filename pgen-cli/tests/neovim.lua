-- Tries `pgen lsp` in a real client, with the set-up that docs/command.md gives. With `pgen` on the
-- PATH, run it from the repository's root: nvim --clean --headless -l pgen-cli/tests/neovim.lua

local manual = table.concat(vim.fn.readfile("docs/command.md"), "\n")
local folder = vim.fn.tempname()
vim.fn.mkdir(folder .. "/.git", "p")
vim.cmd.cd(folder)
vim.cmd("filetype on")
vim.o.swapfile = false
local set_up = assert(manual:match("```lua\n(.-)```")):gsub("/path/to", folder)
assert(load(set_up))()

--- Waits until `actual` gives what is expected.
---@param what string
---@param expected any
---@param actual fun(): any
local function expect(what, expected, actual)
  local holds = vim.wait(60000, function()
    return vim.deep_equal(actual(), expected)
  end, 20)
  assert(holds, ("%s: %s, not %s"):format(what, vim.inspect(actual()), vim.inspect(expected)))
  io.stdout:write("ok: ", what, "\n")
end

--- Writes a file with CRLF.
---@param name string
---@param lines string[]
local function write(name, lines)
  local file = assert(io.open(name, "wb"))
  file:write(table.concat(lines, "\r\n"), "\r\n")
  file:close()
end

--- Puts the cursor on the first `text` in the buffer.
---@param text string
local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, text)
end

---@return string[] texts The text under each diagnostic, as Neovim has placed it.
local function marked()
  return vim.tbl_map(function(it)
    return vim.api.nvim_buf_get_text(0, it.lnum, it.col, it.end_lnum, it.end_col, {})[1]
  end, vim.diagnostic.get(0))
end

--- Makes a request at the cursor.
---@param method string
---@return any result
local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))
  return assert(response.result, vim.inspect(response))
end

---@param items table[]
---@param key string
---@return any[]
local function pluck(items, key)
  return vim.tbl_map(function(item)
    return item[key]
  end, items)
end

-- A grammar.

write("tokens.pgen", { 'token NAME = r"[a-z]+";', 'skip SPACE = r"\\s+";' })
write("calc.pgen", {
  'include "tokens.pgen";',
  "file: stmt*;",
  'stmt: "🦀" NAEM ";" | "loop" "{" stmt* "}";',
})
vim.cmd.edit("calc.pgen")
expect("a grammar's error", { "NAEM" }, marked)
go_to("NAEM")
vim.lsp.buf.code_action({ apply = true })
expect("its quick fix", {}, marked)
expect("the outline", { "file", "stmt" }, function()
  return pluck(ask("documentSymbol"), "name")
end)
go_to("stmt")
expect("hover", '"loop" "🦀"', function()
  return ask("hover").contents.value:match("```text\n(.-)\n")
end)
go_to("NAME")
vim.lsp.buf.rename("WORD")
expect("rename", 'stmt: "🦀" WORD ";" | "loop" "{" stmt* "}";', vim.api.nvim_get_current_line)
-- Neovim tells the server of the other buffer's edit only after a pause.
expect("rename in the included file", 1, function()
  return #ask("definition")
end)
vim.lsp.buf.definition()
expect("definition in the included file", 'token WORD = r"[a-z]+";', vim.api.nvim_get_current_line)
vim.cmd("silent wall")

-- Its language.

write("a.calc", { "loop {", "  🦀 one 🦀 two;", "}" })
vim.cmd.edit("a.calc")
expect("an input's error", { "🦀" }, marked)
go_to("one")
vim.lsp.buf.code_action({ apply = true })
expect("its quick fix", "  🦀 one; 🦀 two;", vim.api.nvim_get_current_line)
expect("no error is left", {}, marked)
go_to("two")
expect("semantic tokens", { "variable" }, function()
  return pluck(vim.lsp.semantic_tokens.get_at_pos() or {}, "type")
end)
go_to("}")
expect("keywords", { "loop" }, function()
  return pluck(ask("completion"), "label")
end)
vim.wo.foldmethod, vim.wo.foldexpr, vim.wo.foldlevel = "expr", "v:lua.vim.lsp.foldexpr()", 9
expect("folds", 1, function()
  return vim.fn.foldlevel(2)
end)
write("calc.pgen", { 'include "tokens.pgen";', 'file: "loop" "{" ("🦀" WORD ";")*;' })
expect("a changed grammar", { "}" }, marked)
