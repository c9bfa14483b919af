-- `:checkhealth boundwise`
local M = {}

local INSTALL = {
  'Run "pipx install ." in a checkout of boundwise (it needs Python 3.11 or later),',
  'or say where it is: vim.lsp.config("boundwise", { cmd = { "/path/to/boundwise-lsp" } })',
}

local function check_server(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(program .. " was not found", INSTALL)
  end
  local answer = vim.system({ program, "--version" }, { text = true }):wait(20000)
  if answer.code == 0 then
    vim.health.ok(vim.trim(answer.stdout) .. " at " .. vim.fn.exepath(program))
  else
    vim.health.error(program .. " does not run: " .. vim.trim(answer.stderr or ""), INSTALL)
  end
end

function M.check()
  vim.health.start("boundwise")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("The plugin needs Neovim 0.11", "docs/editors.md has a snippet for older versions.")
  end
  local command = vim.lsp.config.boundwise.cmd
  if type(command) == "table" then
    check_server(command[1])
  end
  local clients = vim.lsp.get_clients({ name = "boundwise" })
  for _, client in ipairs(clients) do
    vim.health.ok("running for " .. (client.root_dir or "files outside any project"))
  end
  if vim.lsp.is_enabled and not vim.lsp.is_enabled("boundwise") then
    vim.health.warn("not enabled", 'Add vim.lsp.enable("boundwise") to your configuration.')
  elseif #clients == 0 then
    vim.health.info("not running; it starts when a C file is opened")
  end
end

return M
