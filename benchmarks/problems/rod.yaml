# A rod that is heated at one end is brought to temperature at the other, without overheating on the way.
model:
  sizes: {n: 100}
  inputs: [{name: u, min: 0, max: 2}]
  states:
    - name: T[i]
      each: i in 1..n
      initial: 0
      derivative: >
        0.01*(n + 1)^2 * (if(i == 1, u, T[i-1]) - 2*T[i] + if(i == n, T[i], T[i+1])) - 0.02*T[i]^3
optimize:
  grid: {intervals: 40, end_time: 40}
  minimize: {integral: "(T[n] - 0.6)^2 + 0.01*u^2"}
  path_constraints: ["T[n/4] <= 1.1"]
