"""Indexes the words of a text and passes the index through JSON. The argument is how many lines to read."""
import collections
import itertools
import json
import re
import sys
import zlib

index = collections.defaultdict(list)
pairs = collections.Counter()
with open("/bench/long.txt") as text:
    for number, line in enumerate(itertools.islice(text, int(sys.argv[1]))):
        words = [word.capitalize() for word in re.findall(r"\w+", line)]
        pairs.update(f"{first} {second}" for first, second in itertools.pairwise(words))
        for word in words:
            index[word].append(number)

entries = sorted(index.items(), key=lambda entry: (-len(entry[1]), entry[0]))
document = json.dumps(dict(entries))
print(len(json.loads(document)), pairs.most_common(1), zlib.crc32(document.encode()))
