"""Maps 64 MiB, writes a byte to each page and unmaps it. The argument is how many times."""
import mmap
import sys

SIZE = 64 << 20
total = 0
for turn in range(int(sys.argv[1])):
    with mmap.mmap(-1, SIZE, mmap.MAP_PRIVATE) as memory:
        memory[:: mmap.PAGESIZE] = bytes([turn % 255 + 1]) * (SIZE // mmap.PAGESIZE)
        total += sum(memory[:: mmap.PAGESIZE])
print(total)
