# Three tanks in a row are filled to 0.75, and each pushes back once it covers its inlet at 0.5 (nosnoc).
model:
  inputs:
    - {name: w0, min: 0.25, max: 1.25}
    - {name: w1, min: 0.25, max: 1.25}
    - {name: w2, min: 0.25, max: 1.25}
    - {name: w3, min: 0.25, max: 1.25}
  definitions:
    - {name: q1, expression: "0.1*w1*sqrt(if(h2 > 0.5, h1 - h2 + 0.5, h1))"}
    - {name: q2, expression: "0.1*w2*sqrt(if(h3 > 0.5, h2 - h3 + 0.5, h2))"}
  states:
    - {name: h1, initial: 0.1, min: 0.001, derivative: 0.1*w0 - q1}
    - {name: h2, initial: 0.1, min: 0.001, derivative: q1 - q2}
    - {name: h3, initial: 0.1, min: 0.001, derivative: q2 - 0.1*w3*sqrt(h3)}
optimize:
  grid: {intervals: 100, end_time: 100}
  minimize: {integral: (h1 - 0.75)^2 + (h2 - 0.75)^2 + (h3 - 0.75)^2}
