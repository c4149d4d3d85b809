# Which inputs drive an output? Ishigami and Homma's test function has exact Sobol indices:
#            a       b       c
#   first    0.3139  0.4424  0
#   total    0.5576  0.4424  0.2437
# So c does nothing alone, but acts together with a. The estimates and their intervals are in sensitivity.csv.
parameters:
  a: { uniform: [-pi, pi] }
  b: { uniform: [-pi, pi] }
  c: { uniform: [-pi, pi] }
sampling: { method: saltelli, count: 8192, seed: 1 }
outputs:
  f: sin(a) + 7 * sin(b)^2 + 0.1 * c^4 * sin(a)
