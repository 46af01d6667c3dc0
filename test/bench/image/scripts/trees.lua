-- Builds and walks binary trees by recursion. The argument is how many.
local function grow(depth)
  if depth == 0 then return {} end
  return { grow(depth - 1), grow(depth - 1) }
end

local function size(tree)
  if not tree[1] then return 1 end
  return 1 + size(tree[1]) + size(tree[2])
end

local nodes = 0
for _ = 1, tonumber(arg[1]) do nodes = nodes + size(grow(12)) end
print(nodes)
