-- The compare-and-set of IdCache.swap, for each of KEYS in turn.
--
-- ARGV[1] has a digit per key that says which arguments follow for it, in this order:
-- 4 a time to live (else the last one holds), 2 an expected value, 1 a value to store.
-- The reply has two items for each refused swap: its number from 0, and what the key holds.
local forms, at, ttl, refused = ARGV[1], 1, nil, {}

-- Somebody else's data reads as '?', which no reader accepts and a swap can expect.
local function read(key)
  local held = redis.pcall('GETRANGE', key, '0', '4096')
  if type(held) == 'table' then
    if not string.find(held.err, 'WRONGTYPE') then error(held) end
    return '?'
  elseif held == '' and redis.call('EXISTS', key) == 0 then
    return nil
  end
  return #held > 4096 and '?' or held
end

for i = 1, #KEYS do
  local key, form, expected, value = KEYS[i], string.byte(forms, i) - 48, nil, nil
  if form >= 4 then at = at + 1; ttl = ARGV[at] end
  if form % 4 >= 2 then at = at + 1; expected = ARGV[at] end
  if form % 2 == 1 then at = at + 1; value = ARGV[at] end
  -- A new id takes one call. A full server refuses SET, so reads and deletes must not try it.
  if expected or not value or not redis.call('SET', key, value, 'PX', ttl, 'NX') then
    local held = read(key)
    if held and held ~= expected then
      refused[#refused + 1] = i - 1
      refused[#refused + 1] = held
    elseif value then
      redis.call('SET', key, value, 'PX', ttl)
    elseif held then
      redis.call('UNLINK', key)
    end
  end
end
return refused
