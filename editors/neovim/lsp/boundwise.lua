-- What `vim.lsp.enable("boundwise")` starts. Change any of it with `vim.lsp.config("boundwise", {...})`.
return {
  cmd = { "boundwise-lsp" },
  filetypes = { "c" },
  root_markers = { "boundwise.toml", "compile_commands.json", "compile_flags.txt", ".git" },
  handlers = {
    ["boundwise/status"] = function(_, status, context)
      require("boundwise").on_status(status, context.client_id)
    end,
  },
}
