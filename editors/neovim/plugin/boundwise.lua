-- Defines :Boundwise. The rest of the plugin loads when it is first used.
if vim.fn.has("nvim-0.11") == 0 then
  return
end

local function subcommands(prefix)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, vim.tbl_keys(require("boundwise").commands))
  table.sort(names)
  return names
end

vim.api.nvim_create_user_command("Boundwise", function(call)
  local command = require("boundwise").commands[call.args]
  if command then
    command()
  else
    vim.notify("Usage: :Boundwise " .. table.concat(subcommands(""), "|"), vim.log.levels.ERROR)
  end
end, { nargs = "?", complete = subcommands, desc = "Commands of the boundwise analyzer" })
