-- What boundwise adds to Neovim's own LSP support: a status line part, lenses and commands.
local M = {}

local function client_of(buffer)
  return vim.lsp.get_clients({ name = "boundwise", bufnr = buffer })[1]
end

local function refresh_lenses(buffer)
  if vim.g.boundwise_code_lens == false then
    return
  elseif vim.lsp.codelens.enable then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
end

--- Keeps the server's `boundwise/status` in `b:boundwise_status`, and fires `User BoundwiseStatus`.
function M.on_status(status, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(buffer) == status.uri then
      local before = vim.b[buffer].boundwise_status or {}
      vim.b[buffer].boundwise_status = status
      if status.state == "done" or (status.state == "stale" and before.state ~= "stale") then
        refresh_lenses(buffer)
      end
      vim.api.nvim_exec_autocmds("User", { pattern = "BoundwiseStatus", data = status, modeline = false })
      vim.cmd("redrawstatus")
    end
  end
end

--- For 'statusline', such as "41/42 proved". Empty where the server is not attached.
function M.status(buffer)
  buffer = buffer or 0
  local status = client_of(buffer) and vim.b[buffer].boundwise_status
  if not status then
    return ""
  elseif status.state ~= "done" then
    return status.state == "running" and "analysing" or "save to check"
  end
  local total = 0
  for _, count in pairs(status.counts) do
    total = total + count
  end
  if total == 0 and status.problems > 0 then
    return "not analysed"
  end
  local proved = status.counts.proved + status.counts.conditional
  return ("%d/%d proved%s"):format(proved, total, status.deep and " (deep)" or "")
end

--- Runs one of the server's commands on the current buffer.
local function execute(command, on_result)
  local buffer = vim.api.nvim_get_current_buf()
  local client = client_of(buffer)
  if not client then
    return vim.notify("boundwise is not attached to this buffer; see :checkhealth boundwise", vim.log.levels.ERROR)
  end
  local params = { command = command, arguments = { vim.uri_from_bufnr(buffer) } }
  client:request("workspace/executeCommand", params, function(failure, result)
    if failure then
      vim.notify("boundwise: " .. failure.message, vim.log.levels.ERROR)
    else
      on_result(result, buffer)
    end
  end, buffer)
end

M.commands = {}

function M.commands.deeper()
  execute("boundwise.analyzeDeeper", function(deep)
    vim.notify("boundwise: deep analysis is " .. (deep and "on" or "off") .. " for this buffer")
  end)
end

function M.commands.invariants()
  execute("boundwise.toggleInvariants", function(shown, buffer)
    if shown then
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end)
end

function M.commands.ir()
  execute("boundwise.printIr", function(text)
    vim.cmd("vertical new")
    vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(text, "\n"))
    vim.cmd("setlocal buftype=nofile bufhidden=wipe noswapfile nomodifiable")
  end)
end

function M.commands.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = "boundwise" })) do
    local buffers = vim.tbl_keys(client.attached_buffers)
    client:stop()
    if not vim.wait(2000, function()
      return vim.lsp.get_client_by_id(client.id) == nil
    end) then
      client:stop(true)
    end
    for _, buffer in ipairs(buffers) do
      vim.b[buffer].boundwise_status = nil
      vim.lsp.start(client.config, { bufnr = buffer })
    end
  end
end

return M
