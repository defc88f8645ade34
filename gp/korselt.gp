\\ Lists, counts and factors from the korselt command, for PARI/GP 2.15 and later.
\\
\\   read("korselt.gp")
\\   korselt_count("carmichael", 10^12)
\\   korselt_list("pseudoprime:2", [10^6, 2 * 10^6], "--strong 2")
\\   korselt_factors("carmichael", oo, "--factors 20 --first 1")
\\   korselt_list("carmichael", 10^9, "--where 'pmin > 100'")
\\
\\ The command is korselt on the PATH, or the program in the environment variable KORSELT.

\\ Outside quotes, the shell would take such a character for its own, and could send the list elsewhere.
korselt_check_quotes(words) =
{
  my(quote = "");
  foreach(Vec(words), c,
    if (quote != "", if (c == quote, quote = ""),
        c == "'" || c == "\"", quote = c,
        #strsplit("<>|&;#`\n", c) > 1, error("korselt: put quotes around an expression with ", c)));
}

\\ GP cannot see the status of a command. So the shell adds a line on success, and a list that was cut short
\\ is an error and never a result.
korselt_lines(verb, set, range, options) =
{
  my(program = getenv("KORSELT"), bounds = "", lines);
  korselt_check_quotes(Str(set, " ", options));
  if (type(range) != "t_VEC", range = [range]);
  for (i = 1, #range,
    if (type(range[i]) != "t_INT" && !(range[i] === oo),
      error("korselt: a bound must be an integer or oo, such as 10^12, and not ", range[i]));
    bounds = Str(bounds, " ", if (range[i] === oo, "inf", range[i])));
  program = if (program === 0 || program == "", "korselt", Str("\"", program, "\""));
  lines = externstr(Str(program, " ", verb, " -o - ", set, bounds, " ", options, " && echo done"));
  if (#lines == 0 || lines[#lines] != "done", error("korselt: the command failed"));
  lines[1 .. #lines - 1];
}

korselt_list(set, range, options = "") = apply(eval, korselt_lines("list --format plain", set, range, options));
addhelp(korselt_list, "korselt_list(set,range,{options}): the members of the set, ascending. range is STOP or [START,STOP], and STOP is not included. options is a string of the command's flags, such as \"--factors 4\".");

korselt_count(set, range, options = "") =
{
  my(lines = korselt_lines("count --format plain", set, range, options));
  if (#lines != 1 || Vec(lines[1])[1] == "#", error("korselt: korselt_count gives one number, and no table"));
  eval(lines[1]);
}
addhelp(korselt_count, "korselt_count(set,range,{options}): how many members korselt_list would give.");

\\ A row is n and its primes. The ? after a probable prime is dropped, as the command has warned of it.
korselt_row(line) =
{
  my(numbers = apply(eval, strsplit(strjoin(strsplit(line, "?")), " ")), factors = numbers[^1]);
  [numbers[1], matreduce(factors)];
}

korselt_factors(set, range, options = "") = apply(korselt_row, korselt_lines("list --format factors", set, range, options));
addhelp(korselt_factors, "korselt_factors(set,range,{options}): as korselt_list, with [n, factor(n)] for each member n.");
