-- Works through a file as a user would: see the alarm, hover a loop, apply a fix, save, see the alarm go.
local buffer = vim.api.nvim_get_current_buf()

local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), "gave up waiting for " .. what)
end

local function text_of(number)
  return table.concat(vim.api.nvim_buf_get_lines(number, 0, -1, false), "\n")
end

local function is_done()
  local status = vim.b[buffer].boundwise_status
  return status ~= nil and status.state == "done" and status.version == vim.lsp.util.buf_versions[buffer]
end

local function see_the_alarm()
  vim.lsp.enable("boundwise")
  vim.cmd("edit")
  wait_for("the analysis", is_done)
  local alarms = vim.diagnostic.get(buffer)
  assert(#alarms == 1 and alarms[1].code == "out-of-bounds", vim.inspect(alarms))
  local alarm = alarms[1]
  local underlined = vim.api.nvim_buf_get_text(buffer, alarm.lnum, alarm.col, alarm.end_lnum, alarm.end_col, {})
  assert(underlined[1] == "gains[channel]", underlined[1])
  assert(require("boundwise").status():match("^%d+/%d+ proved$"), require("boundwise").status())
  wait_for("a lens on each function", function()
    return #vim.lsp.codelens.get(buffer) == 2
  end)
end

local function hover_a_loop()
  vim.fn.search("for (")
  vim.lsp.buf.hover()
  wait_for("the hover", function()
    return vim.b[buffer].lsp_floating_preview ~= nil
  end)
  local window = vim.b[buffer].lsp_floating_preview
  local shown = text_of(vim.api.nvim_win_get_buf(window))
  assert(shown:find("Loop invariant", 1, true) and shown:find("0 <= i <= 8", 1, true), shown)
  vim.api.nvim_win_close(window, true)
end

local function fix_and_save()
  vim.ui.select = function(items, _, choose)
    choose(vim.iter(items):find(function(item)
      return vim.endswith(item.action.title, "as a requirement of gain_of()")
    end))
  end
  vim.fn.search("gains\\[channel")
  vim.lsp.buf.code_action()
  wait_for("the edit", function()
    return vim.bo[buffer].modified
  end)
  vim.cmd("silent write")
  wait_for("the analysis of the fix", is_done)
  assert(#vim.diagnostic.get(buffer) == 0, vim.inspect(vim.diagnostic.get(buffer)))
end

local function use_the_commands()
  vim.cmd("Boundwise invariants")
  wait_for("an inlay hint", function()
    return #vim.lsp.inlay_hint.get({ bufnr = buffer }) == 1
  end)
  vim.cmd("Boundwise deeper")
  wait_for("the deep analysis", function()
    return require("boundwise").status():find("(deep)", 1, true) ~= nil
  end)
  vim.cmd("Boundwise ir")
  wait_for("the IR", function()
    return vim.bo.buftype == "nofile" and text_of(0):find("gain_of") ~= nil
  end)
  vim.cmd("close")
  local before = vim.lsp.get_clients({ name = "boundwise" })[1].id
  vim.cmd("Boundwise restart")
  wait_for("the new server", is_done)
  assert(vim.lsp.get_clients({ name = "boundwise" })[1].id ~= before)
end

local function check_health()
  vim.cmd("silent checkhealth boundwise")
  assert(text_of(0):find("OK boundwise%-lsp %d") and not text_of(0):find("ERROR"), text_of(0))
  vim.lsp.config("boundwise", { cmd = { "no-such-server" } })
  vim.cmd("silent checkhealth boundwise")
  assert(text_of(0):find("no%-such%-server was not found"), text_of(0))
end

for _, step in ipairs({ see_the_alarm, hover_a_loop, fix_and_save, use_the_commands, check_health }) do
  local passed, failure = xpcall(step, debug.traceback)
  if not passed then
    io.stderr:write(failure)
    vim.cmd("cquit 1")
  end
end
io.stdout:write("all steps passed")
vim.cmd("qall!")
