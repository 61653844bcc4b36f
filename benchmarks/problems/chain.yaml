# Wirsching, Bock and Diehl's hanging chain, without their wall, for any number of masses: try --set n=9.
# It hangs at rest, and its masses are given a push. The inputs move its far end. The index a runs over x, y and z.
model:
  sizes: {n: 3}
  parameters: {mass: 0.03, stiffness: 1, rest: 0.033, g: 9.81, push: [-0.3, 0.5, 0.3], end: [1, 0, 0]}
  inputs:
    - {name: "u[a]", each: a in 1..3, min: -1, max: 1}
  definitions:
    - {name: "link[i,a]", each: "i in 1..n+1, a in 1..3", expression: "p[i,a] - if(i == 1, 0, p[i-1,a])"}
    - name: pull[i]
      each: i in 1..n+1
      expression: stiffness / mass * (1 - rest / sqrt(sum(a in 1..3, link[i,a]^2)))
    # At rest, link i carries the weight V[i], and all carry one horizontal force: the limit of H[k].
    - {name: "V[i]", each: i in 1..n+1, expression: mass * g * (i - 1 - n/2)}
    - name: H[k]
      each: k in 0..12
      expression: if(k == 0, 1, end[1] / sum(i in 1..n+1, 1/stiffness + rest / hypot(H[k-1], V[i])))
  states:
    - name: p[i,a]
      each: i in 1..n+1, a in 1..3
      initial: >
        sum(j in 1..i, if(a == 1, H[12], if(a == 2, 0, V[j])) * (1/stiffness + rest / hypot(H[12], V[j])))
      derivative: if(i <= n, v[i,a], u[a])
    - name: v[i,a]
      each: i in 1..n, a in 1..3
      initial: push[a]
      derivative: pull[i+1]*link[i+1,a] - pull[i]*link[i,a] - if(a == 3, g, 0)
optimize:
  grid: {intervals: 40, end_time: 8}
  integrator: {method: rk4, steps: 2}
  minimize:
    sum: sum(a in 1..3, 25*(p[n+1,a] - end[a])^2 + 0.01*u[a]^2 + sum(i in 1..n, v[i,a]^2))
