-- What a designer does in Neovim. editor_test.py plays each scene in an empty folder.
local scenes = {}
local PATIENCE = 20000

local function expect(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. ' is not ' .. vim.inspect(wanted))
end

local function expect_in(text, part)
  assert(text:find(part, 1, true), text .. ' lacks ' .. part)
end

local function await(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), 'no ' .. what .. ' among ' .. vim.inspect(vim.diagnostic.get()))
end

local function save(name, text) vim.fn.writefile(vim.split(text, '\n'), name) end

local function edit(name, text)
  if text then save(name, text) end
  vim.cmd('hide edit ' .. name)
  await('server', function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client and client.initialized
  end)
  return vim.api.nvim_get_current_buf()
end

local function text_of(buffer) return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') end

local function go_to(part)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\C\\V' .. part, 'c') > 0, part)
end

local function type_at(part, keys)
  go_to(part)
  vim.cmd('normal ' .. keys)
end

local function ask(method, more)
  local parameters = vim.tbl_extend('force', vim.lsp.util.make_position_params(), more or {})
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, parameters, PATIENCE))
  assert(not answer.error, vim.inspect(answer.error))
  return answer.result
end

-- Waits for a diagnostic with these words, and returns the text that Neovim marks for it.
local function marked_by(words, buffer)
  local found
  await(words, function()
    found = vim.tbl_filter(function(one) return one.message:find(words, 1, true) end, vim.diagnostic.get(buffer or 0))[1]
    return found
  end)
  return vim.api.nvim_buf_get_lines(buffer or 0, found.lnum, found.lnum + 1, true)[1]:sub(found.col + 1, found.end_col)
end

local function await_no_diagnostic(buffer)
  await('end of the diagnostics', function() return #vim.diagnostic.get(buffer or 0) == 0 end)
end

local function apply_fix(part)
  go_to(part)
  local fixes = ask('codeAction', { range = vim.lsp.util.make_range_params().range, context = { diagnostics = {} } })
  assert(fixes[1], 'no fix at ' .. part)
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  return fixes[1].title
end

local function await_lenses(count)
  local lenses
  await('verdicts', function()
    lenses = ask('codeLens')
    return #lenses == count and not vim.inspect(lenses):find('checking')
  end)
  return lenses
end

local SHOP = [[
const N = 2
proc Client(i: 1..N) = order(i); pay(i); Client(i)
proc Till = sum i in 1..N . order(i); Till
proc Shop = (||| i in 1..N . Client(i)) ||{order} Till
step Card = [pay(i) ~> insert(i); confirm(i) for i in 1..N]
check open: Shop deadlock free refined by Card]]

function scenes.errors_come_and_go_while_typing()
  edit('shop.ssar', SHOP)
  type_at('proc Till', 'i/* 𝒜 é */ ')
  type_at('Till\\$', 'Aa')
  type_at('const N = 2', 'A +')
  expect(marked_by('did you mean `Till`'), 'Tilla')
  marked_by('ends too early')
  type_at(' +', 'D')
  expect(apply_fix('Tilla'), 'Change to `Till`')
  await_no_diagnostic()
end

function scenes.a_side_condition_breaks_in_an_unsaved_import()
  save('card.ssar', 'step Card = [pay(i) ~> insert(i); confirm(i) for i in 1..2]')
  local shop = edit('shop.ssar', (SHOP:gsub('step Card[^\n]*', 'import "card.ssar"')))
  edit('card.ssar')
  type_at('confirm', 'cworder')
  expect(marked_by('is not met'), 'order(i)')
  type_at('insert', 'cwNobody')
  marked_by('an imported file has an error', shop)
  vim.cmd('silent undo 0')
  await_no_diagnostic()
  await_no_diagnostic(shop)
end

function scenes.names_are_found_and_explained()
  edit('shop.ssar', SHOP)
  expect(vim.tbl_map(function(one) return one.name end, ask('documentSymbol')),
    { 'N', 'Client', 'Till', 'Shop', 'Card', 'open' })
  go_to('Client(i)) ')
  vim.lsp.util.jump_to_location(ask('definition'), 'utf-16')
  expect(vim.api.nvim_win_get_cursor(0), { 2, 5 })
  go_to('i); Till')
  expect(#ask('references', { context = { includeDeclaration = true } }), 2)
  local offered = ' ' .. table.concat(vim.tbl_map(function(one) return one.label end, ask('completion')), ' ') .. ' '
  for _, word in ipairs({ 'i', 'Client', 'confirm', 'deadlock' }) do expect_in(offered, ' ' .. word .. ' ') end
  go_to('pay')
  for _, part in ipairs({ 'pay({1, 2})', 'performed by Client\n', '[pay(i) ~> insert(i); confirm(i)]' }) do
    expect_in(ask('hover').contents.value, part)
  end
  go_to('Card')
  expect_in(ask('hover').contents.value, 'in open, Card carries')
  expect_in(ask('hover').contents.value, 'met: fresh')
end

function scenes.a_rename_reaches_the_files_that_are_not_open()
  save('lib.ssar', 'proc Till = order; Till')
  save('other.ssar', 'import "lib.ssar"\ncheck c: Till |= <order>true')
  save('unrelated.ssar', 'proc Till = order; Till')
  local shop = edit('shop.ssar', 'import "lib.ssar"\nproc Shop = /* 𝒜 */ order ||{order} Till')
  for old, new in pairs({ order = 'buy', Till = 'Desk' }) do
    go_to(old)
    vim.lsp.util.apply_workspace_edit(ask('rename', { newName = new }), 'utf-16')
    vim.cmd('silent wall')
    -- Neovim holds a buffer's changes back for a moment, unless it has a request about that buffer.
    for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
      vim.api.nvim_buf_call(buffer, function() ask('documentSymbol') end)
    end
  end
  expect(text_of(shop), 'import "lib.ssar"\nproc Shop = /* 𝒜 */ buy ||{buy} Desk')
  expect(vim.fn.readfile('lib.ssar'), { 'proc Desk = buy; Desk' })
  expect(vim.fn.readfile('other.ssar')[2], 'check c: Desk |= <buy>true')
  expect(vim.fn.readfile('unrelated.ssar'), { 'proc Till = order; Till' })
end

function scenes.a_lens_has_the_verdict_and_leads_through_the_counterexample()
  edit('shop.ssar', SHOP .. '\ncheck free: Shop |= [true* . pay(1)]false refined by Card')
  local lenses = await_lenses(3)
  expect({ lenses[1].range.start.line, lenses[2].range.start.line }, { 5, 6 })
  expect_in(lenses[1].command.title, 'holds · carried by the deadlock rule')
  expect_in(lenses[2].command.title, 'fails, but should hold')
  expect(lenses[3].command.title, 'counterexample of 3 moves')
  vim.lsp.commands['ssar.run'](lenses[3].command)
  await('list', function() return #vim.fn.getqflist() == 3 end)
  local words = {}
  for number = 1, 3 do
    vim.cmd('silent cc ' .. number)
    words[number] = vim.fn.line('.') .. ' ' .. vim.fn.expand('<cword>')
  end
  expect(words, { '2 order', '5 insert', '5 confirm' })
end

function scenes.a_repair_mends_the_design()
  edit('guess.ssar', [[
proc P = (a + b); P
step S = [a ~> go; left] [b ~> go; right]
check live: P ||{a, b} P deadlock free refined by S]])
  marked_by('live: fails')
  marked_by('repair:')
  expect_in(apply_fix('b ~>'), 'Repair')
  await('verdict', function() return (ask('codeLens')[1] or { command = { title = '' } }).command.title:find('^holds') end)
end

function scenes.a_suggested_claim_is_added()
  local buffer = edit('lock.ssar', [[
proc User(i: 1..2) = enter(i); leave(i); User(i)
proc Door = sum i in 1..2 . enter(i); leave(i); Door
step S = [enter(i) ~> look; pass(i) for i in 1..2]
check one: (User(1) ||| User(2)) ||{enter, leave} Door |= [true* . enter(1) . enter(2)]false refined by S]])
  marked_by('interrupt')
  expect_in(apply_fix('one:'), 'Add `check ')
  expect(#vim.split(text_of(buffer), '\ncheck '), 3)
  await('second claim', function() return #ask('codeLens') >= 2 end)
end

function scenes.a_script_has_it_all_too()
  local buffer = edit('till.csp', [[
channel pay, give : {0..1}
next :: (Int) -> Int
next(0) = 1
next(n) = 0
Till = pay?n ->
  give!next(n) -> STOP
assert Till \ {| pay |} :[deadlock free] ]])
  expect(vim.tbl_map(function(one) return one.name end, vim.list_slice(ask('documentSymbol'), 1, 4)),
    { 'pay', 'give', 'next', 'Till' })
  go_to('pay |}')
  expect_in(ask('hover').contents.value, 'channel pay, give : {0..1}')
  expect_in(ask('hover').contents.value, 'performed by Till\n')
  go_to('n) -> STOP')
  expect(ask('definition').range.start, { line = 4, character = 11 })
  vim.lsp.commands['ssar.run'](await_lenses(2)[2].command)
  await('list', function() return #vim.fn.getqflist() == 2 end)
  expect(vim.tbl_map(function(item) return item.lnum end, vim.fn.getqflist()), { 5, 6 })
  vim.cmd('cclose')
  go_to('next(n) ->')
  vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'other' }), 'utf-16')
  expect(#vim.split(text_of(buffer), 'other'), 5)
  type_at('give!', 'ig')
  expect(marked_by('not declared'), 'ggive')
  apply_fix('ggive')
  marked_by('fails, but should hold')
  type_at('= 0', 'i(')
  marked_by('did not expect')
  go_to('pay |}')
  expect_in(ask('hover').contents.value, 'performed by Till\n')
end

local is_played, failure = xpcall(scenes[vim.env.SCENE], debug.traceback)
if is_played then io.stdout:write('played\n') else io.stderr:write(failure) end
vim.cmd(is_played and 'qall!' or 'cquit')
