\\ The workloads of my/, in PARI/GP.

P = 1000000007;

calls(n) = if(n < 2, n, calls(n - 1) + calls(n - 2));

loop_steps(n) = {
  my(steps = 0, x);
  for(start = 1, n, x = start; while(x != 1, x = if(x % 2 == 0, x / 2, 3 * x + 1); steps++));
  steps;
}

fractions(n) = my(total = 0); for(k = 1, n, total += 1 / k); numerator(total) % P;

squaring(n) = my(x = 3); for(k = 1, n, x = x * x); x % P;

building(n) = {
  my(items = List(), i = 0, total = 0);
  while(i != n, i++; listput(~items, 2 * i));
  while(i != 0, total += items[i]; i--);
  total;
}

mapping(n) = fold((a, b) -> a + b, select(k -> k % 2 == 1, apply(k -> k * k, [1..n])));

text(n) = {
  my(parts = List(), count = 0);
  for(i = 1, n, listput(~parts, Str(i)));
  my(written = Vecsmall(strjoin(Vec(parts))));
  for(i = 1, #written, if(written[i] == 55, count++));
  count;
}

digit_sum(f, n) = {
  localbitprec(33400);
  my(scale = 10^9990, total = 0);
  for(k = 1, n, total += floor(f(k + 1/7) * scale));
  total % P;
}

root_digits(n) = digit_sum(sqrt, n);
exp_digits(n) = digit_sum(exp, n);
log_digits(n) = digit_sum(log, n);
sin_digits(n) = digit_sum(sin, n);

run(f, n) = my(started = getabstime(), answer = f(n)); print(answer, " ", getabstime() - started);
