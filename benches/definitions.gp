\\ The definitions in PARI/GP, as a user would write them. The benchmark times korselt against them.

\\ Whether m, given with its factorization, is in S.
is_in_s(m, f) = {
  if (m < 2, return(0));
  for (i = 1, #f~, if (f[i, 2] > 1 || sumdigits(m, f[i, 1]) < f[i, 1], return(0)));
  1;
}

count_s(start, stop) = my(total = 0); forsquarefree(m = start, stop - 1, total += is_in_s(m[1], m[2])); total;

in_knodel(m, d) = m > max(d, 1) && !isprime(m) && (m - d) % lcm(znstar(m).cyc) == 0;

\\ The denominator of B_n(x) - B_n. No prime above (n + 1) / 2 has a digit sum that reaches it.
denom_no_constant(n) = my(value = 1); forprime(p = 2, (n + 1) \ 2, if (sumdigits(n, p) >= p, value *= p)); value;

\\ Scans a table whose rows are a number and its primes.
print_imprimitive(path) = {
  my(file = fileopen(path), line, row, moduli);
  while (line = filereadstr(file),
    row = eval(strsplit(line, " "));
    moduli = [p - 1 | p <- row[2..#row]];
    if (gcd(moduli)^2 > lcm(moduli), print(row[1])));
}
