"""The workloads of my/, as the same algorithms in Python with gmpy2. Both are model-written."""

import sys
from collections import deque
from functools import partial, reduce
from operator import add, mul
from time import perf_counter

import gmpy2
from gmpy2 import mpfr, mpq, mpz

PRIME = 1_000_000_007


def calls(n):
    return n if n < 2 else calls(n - 1) + calls(n - 2)


def loop_steps(n):
    steps = 0
    for x in range(1, n + 1):
        while x != 1:
            x = x // 2 if x % 2 == 0 else 3 * x + 1
            steps += 1
    return steps


def fractions(n):
    total = 0
    for k in range(1, n + 1):
        total += mpq(1, k)
    return total.numerator % PRIME


def squaring(n):
    x = mpz(3)
    for _ in range(n):
        x = x * x
    return x % PRIME


def building(n):
    items = []
    i = 0
    while i != n:
        i += 1
        items.append(2 * i)
    total = 0
    while i != 0:
        total += items[i - 1]
        i -= 1
    return total


def mapping(n):
    def square(k):
        return k * k

    def is_odd(k):
        return k % 2 == 1

    def add(a, b):
        return a + b

    squares = [square(k) for k in range(1, n + 1)]
    return reduce(add, [k for k in squares if is_odd(k)], 0)


def text(n):
    written = ""
    for i in range(1, n + 1):
        written += str(i)
    count = 0
    for char in written:
        if char == "7":
            count += 1
    return count


def digits(function, n):
    gmpy2.get_context().precision = 33_400  # 10,000 places, and room for the whole part
    scale = mpz(10) ** 9990
    total = 0
    for k in range(1, n + 1):
        total += mpz(gmpy2.floor(function(mpfr(k + mpq(1, 7))) * scale))
    return total % PRIME


root_digits = partial(digits, gmpy2.sqrt)
exp_digits = partial(digits, gmpy2.exp)
log_digits = partial(digits, gmpy2.log)
sin_digits = partial(digits, gmpy2.sin)


def _noise(n):
    x, items = 1, []
    for _ in range(n):
        x = x * 48271 % 2147483647
        items.append(x)
    return items


def _checksum(items):
    return sum(i * x for i, x in enumerate(items, 1))


def _msort(items):
    if len(items) <= 1:
        return items
    half = len(items) // 2
    left, right = _msort(items[:half]), _msort(items[half:])
    result, i, j = [], 0, 0
    while i < len(left) and j < len(right):
        if left[i] <= right[j]:
            result.append(left[i])
            i += 1
        else:
            result.append(right[j])
            j += 1
    return result + left[i:] + right[j:]


def euler10(n):
    sieve = [True] * n
    total = 0
    for p in range(2, n):
        if sieve[p]:
            total += p
            for m in range(p * p, n, p):
                sieve[m] = False
    return total


def euler15(n):
    grid = [[1] * (n + 1) for _ in range(n + 1)]
    for i in range(1, n + 1):
        for j in range(1, n + 1):
            grid[i][j] = grid[i - 1][j] + grid[i][j - 1]
    return grid[n][n]


def euler25(n):
    limit = mpz(10) ** (n - 1)
    a, b, i = mpz(1), mpz(1), 2
    while b < limit:
        a, b, i = b, a + b, i + 1
    return i


def euler31(n):
    ways = [1] + [0] * n
    for coin in (1, 2, 5, 10, 20, 50, 100, 200):
        for i in range(coin, n + 1):
            ways[i] += ways[i - coin]
    return ways[n]


def stack(n):
    items = []
    for i in range(1, n + 1):
        items.append(i)
    total = 0
    while items:
        total = items.pop() - total
    return total


def bfs(n):
    dist, queue, total = {0: 0}, deque([0]), 0
    while queue:
        v = queue.popleft()
        d = dist[v]
        total += d
        for w in ((v + 1) % n, 2 * v % n, (3 * v + 1) % n):
            if w not in dist:
                dist[w] = d + 1
                queue.append(w)
    return total


def _heap_push(heap, x):
    heap.append(x)
    i = len(heap)
    while i > 1 and x < heap[i // 2 - 1]:
        heap[i - 1] = heap[i // 2 - 1]
        i //= 2
    heap[i - 1] = x


def _heap_pop(heap):
    x, n, i = heap.pop(), len(heap), 1
    while (c := 2 * i) <= n:
        if c < n and heap[c] < heap[c - 1]:
            c += 1
        if x <= heap[c - 1]:
            break
        heap[i - 1] = heap[c - 1]
        i = c
    if n:
        heap[i - 1] = x


def dijkstra(n):
    dist, heap = [0] + [float("inf")] * (n - 1), [(0, 0)]
    while heap:
        d, v = heap[0]
        _heap_pop(heap)
        if d == dist[v]:
            for w in ((v + 1) % n, 2 * v % n, (3 * v + 1) % n):
                e = d + 1 + v * w % 17
                if e < dist[w]:
                    dist[w] = e
                    _heap_push(heap, (e, w))
    return sum(dist)


def memo_dp(n):
    memo = {}

    def paths(i, j):
        if i == 0 or j == 0:
            return 1
        if (i, j) not in memo:
            memo[i, j] = paths(i - 1, j) + paths(i, j - 1)
        return memo[i, j]

    return paths(n, n)


def wordcount(n):
    text = "".join(f" w{x % (1 + x % 5003)}" for x in _noise(n))
    counts, word = {}, ""
    for c in text + " ":
        if c != " ":
            word += c
        elif word:
            counts[word] = counts.get(word, 0) + 1
            word = ""
    return sum(c * c for c in counts.values())


def undo(n):
    board, total = list(range(1, n + 1)), 0
    for i in range(n):
        old, board[i] = board[i], 0
        total += board[7 * (i + 1) % n] + old
        if (i + 1) % 3:
            board[i] = old
    return total + sum(board)


def spigot(n):
    q, r, t, k, d, odd = mpz(1), mpz(0), mpz(1), 1, 3, 3
    total = count = 0
    while count < n:
        if 4 * q + r - t < d * t:
            total, count = total + d, count + 1
            q, r, d = 10 * q, 10 * (r - d * t), 10 * (3 * q + r) // t - 10 * d
        else:
            q, r, t, d = q * k, (2 * q + r) * odd, t * odd, (q * (7 * k + 2) + r * odd) // (t * odd)
            k, odd = k + 1, odd + 2
    return total


def queens(n, placed=()):
    row = len(placed)
    if row == n:
        return 1
    total = 0
    for c in range(n):
        for r in range(row):
            if placed[r] == c or abs(placed[r] - c) == row - r:
                break
        else:
            total += queens(n, placed + (c,))  # noqa: RUF005, the quicker form
    return total


def mergesort(n):
    return _checksum(_msort(_noise(n)))


def hilbert(n):
    rows = [
        [mpq(1, i + j + 1) for j in range(n)] + [mpq(int(i == j)) for j in range(n)]
        for i in range(n)
    ]
    for c in range(n):
        pivot = rows[c] = [x / rows[c][c] for x in rows[c]]
        for r in range(n):
            if r != c:
                f = rows[r][c]
                rows[r] = [x - f * y for x, y in zip(rows[r], pivot, strict=True)]
    return sum(sum(row[n:]) for row in rows)


def bernoulli(n):
    row = []
    for m in range(n + 1):
        row.append(mpq(1, m + 1))
        for j in range(m, 0, -1):
            row[j - 1] = j * (row[j - 1] - row[j])
    return row[0]


def _next_seed(seed):
    return (seed * 1103515245 + 12345) % 2147483648


def _randoms(count, top, seed):
    items = []
    for _ in range(count):
        seed = _next_seed(seed)
        items.append(seed // 256 % top + 1)
    return items


def knapsack(n):
    weights, values, capacity = _randoms(n, 40, 3), _randoms(n, 100, 4), 5 * n
    table = [[0] * (capacity + 1) for _ in range(n + 1)]
    for i in range(n):
        for c in range(capacity + 1):
            best = table[i][c]
            if weights[i] <= c:
                best = max(best, table[i][c - weights[i]] + values[i])
            table[i + 1][c] = best
    return table[n][capacity]


def _shop_day(p, demand):
    sold = min(demand, p["stock"])
    p["stock"] -= sold
    p["cash"] += sold * p["price"]
    p["missed"] += demand - sold
    if p["stock"] < 10:
        p["stock"] += 30
        p["cash"] -= 20 * p["price"]
    return p


def shop(n):
    products = [{"stock": 20, "price": 100 + 7 * i, "cash": 0, "missed": 0} for i in range(1, 51)]
    for day in range(1, n + 1):
        demand = _randoms(50, 15, day)
        for i in range(50):
            products[i] = _shop_day(products[i], demand[i])
    return sum(p["cash"] - p["missed"] for p in products)


def _parse_sum(text, i):
    value, i = _parse_product(text, i)
    while i < len(text) and text[i] in "+-":
        op = text[i]
        other, i = _parse_product(text, i + 1)
        value = value + other if op == "+" else value - other
    return value, i


def _parse_product(text, i):
    value, i = _parse_atom(text, i)
    while i < len(text) and text[i] in "*/":
        op = text[i]
        other, i = _parse_atom(text, i + 1)
        value = value * other if op == "*" else mpq(value, other)
    return value, i


def _parse_atom(text, i):
    if text[i] == "(":
        value, i = _parse_sum(text, i + 1)
        return value, i + 1
    value = 0
    while i < len(text) and "0" <= text[i] <= "9":
        value = 10 * value + ord(text[i]) - 48
        i += 1
    return value, i


def calculator(n):
    total = 0
    for k in range(1, n + 1):
        text = "".join(["(", str(k), "+17)*(3-", str(2 * k), "/7)+120/(4+8)-", str(k * k)])
        total += _parse_sum(text, 0)[0]
    return total


def _swap(items, i, j):
    items[i], items[j] = items[j], items[i]


def _sift_down(items, i, size):
    while True:
        child = 2 * i + 1
        if child >= size:
            break
        if child + 1 < size and items[child + 1] > items[child]:
            child += 1
        if items[i] >= items[child]:
            break
        _swap(items, i, child)
        i = child


def heapsort(n):
    items = _randoms(n, 1000000, 5)
    for i in range(n // 2 - 1, -1, -1):
        _sift_down(items, i, n)
    for last in range(n - 1, 0, -1):
        _swap(items, 0, last)
        _sift_down(items, 0, last)
    return sum(i * x for i, x in enumerate(items, 1))


def floyd(n):
    dist = [_randoms(n, 1000, i + 1) for i in range(n)]
    for i in range(n):
        dist[i][i] = 0
    for k in range(n):
        for i in range(n):
            for j in range(n):
                via = dist[i][k] + dist[k][j]
                if via < dist[i][j]:
                    dist[i][j] = via
    return sum(map(sum, dist))


def _tree_insert(tree, x):
    if tree == ():
        return ((), x, ())
    left, value, right = tree
    if x < value:
        return (_tree_insert(left, x), value, right)
    if x > value:
        return (left, value, _tree_insert(right, x))
    return tree


def _tree_weight(tree, depth):
    if tree == ():
        return 0
    return _tree_weight(tree[0], depth + 1) + depth * tree[1] + _tree_weight(tree[2], depth + 1)


def search_tree(n):
    return _tree_weight(reduce(_tree_insert, _randoms(n, 1000000, 6), ()), 1)


def _compose(f, g, x):
    return f(g(x))


def _digit_sum(n):
    return sum(map(int, str(n)))


def _is_harshad(n):
    return n % _digit_sum(n) == 0


def _horner_step(m, so_far, x):
    return (31 * so_far + x) % m


def pipeline(n):
    f = partial(_compose, partial(add, 1), partial(mul, 3))
    kept = sorted(filter(_is_harshad, map(f, range(1, n + 1))), key=_digit_sum)
    return reduce(partial(_horner_step, 1000000007), kept, 0)


def gradebook(n):
    marks = _randoms(n, 100, 11)
    lines = [
        ",".join(["pupil" + str(i % 97), str(marks[i - 1]), str(mpq(i % 4 + 1, 4))])
        for i in range(1, n + 1)
    ]
    book = {}
    for line in ";".join(lines).split(";"):
        fields = line.split(",")
        old, weight = book.get(fields[0], (0, 0)), mpq(fields[2])
        book[fields[0]] = (old[0] + weight * mpq(fields[1]), old[1] + weight)
    return max(points / weight for points, weight in book.values())


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    started = perf_counter()
    answer = globals()[sys.argv[1]](int(sys.argv[2]))
    print(answer, (perf_counter() - started) * 1000)
