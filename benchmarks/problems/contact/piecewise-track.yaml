# The race car of sine-track.yaml takes a bend, a straight and a bend in nearly the least time (nosnoc).
model:
  inputs: [{name: a, min: -2, max: 2}, {name: steer, min: -2, max: 2}]
  definitions:
    - {name: grip, expression: -4*sign(vy*cos(heading) - vx*sin(heading))}
    - {name: past_bend, expression: (1 + tanh(10*(x - pi)))/2}
    - {name: past_straight, expression: (1 + tanh(10*(x - 2*pi)))/2}
    - name: centre
      expression: (1 - past_bend)*sin(x) + past_bend*(1 - past_straight)*(pi - x) - past_straight*(pi + sin(x))
  states:
    - {name: x, initial: 0, derivative: vx}
    - {name: y, initial: 0, derivative: vy}
    - {name: vx, initial: 0, derivative: a*cos(heading) - grip*sin(heading)}
    - {name: vy, initial: 0, derivative: a*sin(heading) + grip*cos(heading)}
    - {name: heading, initial: 0, derivative: steer*(vx*cos(heading) + vy*sin(heading))}
optimize:
  grid: {intervals: 50, free_end_time: {min: 2, max: 15.7}}
  minimize: {terminal: t, integral: 0.01*(a^2 + steer^2)}
  path_constraints: [-0.5 <= y - centre <= 0.5]
  terminal_constraints: [x == 3*pi, y == -pi]
