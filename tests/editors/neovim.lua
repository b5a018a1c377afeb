-- Works on the open file as a user would, and prints what Neovim ends up with as JSON.
local function await(what, ready)
  assert(vim.wait(60000, ready, 20), "timed out waiting for " .. what)
end

local function ask(method, extra)
  local position = { line = 2, character = 15 }
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = position }
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, vim.tbl_extend("error", params, extra), 60000)))
  return assert(response.result, method .. " gave no result")
end

local function session()
  local seen = {}
  await("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local problem = vim.diagnostic.get(0)[1]
  local range = { problem.lnum, problem.col, problem.end_lnum, problem.end_col }
  seen.underlined = vim.api.nvim_buf_get_lines(0, problem.lnum, problem.lnum + 1, true)[1]:sub(range[2] + 1, range[4])
  vim.api.nvim_buf_set_text(0, range[1], range[2], range[3], range[4], { "wave" })
  await("the diagnostic to go", function() return #vim.diagnostic.get(0) == 0 end)

  local definition = ask("textDocument/definition", {})
  definition = definition[1] or definition
  seen.defined_in = vim.fn.fnamemodify(vim.uri_to_fname(definition.uri or definition.targetUri), ":t")
  local completions = ask("textDocument/completion", {})
  seen.completions = vim.tbl_map(function(item) return item.label end, completions.items or completions)

  local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
  vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", { newName = "greet" }), client.offset_encoding)
  vim.cmd("silent wall")
  seen.claimed = vim.tbl_filter(function(name)
    vim.cmd("silent edit " .. name)
    return vim.bo.filetype == "yagi"
  end, { "old.y", "yacc.y" })
  io.stdout:write(vim.json.encode(seen))
end

vim.schedule(function()
  local ok, problem = pcall(session)
  if not ok then io.stderr:write(tostring(problem)) end
  vim.cmd(ok and "qall!" or "cquit")
end)
