# Stewart and Anitescu's race car, whose tyres can skid, follows a sine with the least effort (nosnoc).
model:
  inputs: [{name: a, min: -2, max: 2}, {name: steer, min: -2, max: 2}]
  definitions:
    - {name: grip, expression: -4*sign(vy*cos(heading) - vx*sin(heading))}
    - {name: centre, expression: sin(x)}
  states:
    - {name: x, initial: 0, derivative: vx}
    - {name: y, initial: 0, derivative: vy}
    - {name: vx, initial: 0, derivative: a*cos(heading) - grip*sin(heading)}
    - {name: vy, initial: 0, derivative: a*sin(heading) + grip*cos(heading)}
    - {name: heading, initial: 0, derivative: steer*(vx*cos(heading) + vy*sin(heading))}
optimize:
  grid: {intervals: 50, end_time: 5}
  minimize: {integral: a^2 + steer^2}
  path_constraints: [-0.5 <= y - centre <= 0.5]
  terminal_constraints: [x == 3*pi, y == 0]
