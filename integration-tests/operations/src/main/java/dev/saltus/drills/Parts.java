package dev.saltus.drills;

import static java.util.stream.Collectors.joining;

import dev.saltus.v1.Column;
import dev.saltus.v1.CostTerm;
import dev.saltus.v1.Estimation;
import dev.saltus.v1.Experiment;
import dev.saltus.v1.Functional;
import dev.saltus.v1.Gradient;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Integrator;
import dev.saltus.v1.Model;
import dev.saltus.v1.Objective;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.Observer;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Series;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Simulation;
import dev.saltus.v1.Table;
import dev.saltus.v1.Trajectory;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The models and tasks, in any size, that extreme requests are made of. */
final class Parts {
  private Parts() {}

  static Problem.Builder differentiated(Model.Builder model) {
    Simulation.Builder simulation = simulation(1);
    simulation.addSensitivitiesBuilder().setName("p0");
    return problem(model).setSimulate(simulation);
  }

  /** States x0, x1, ... that each follow the one before, at rates p0, p1, .... */
  static Model.Builder chain(int states, int parameters) {
    Model.Builder model = Model.newBuilder();
    model.addInputsBuilder().setName("u").setMin(-5).setMax(5);
    IntStream.range(0, parameters).forEach(i -> model.putParameters("p" + i, 1));
    for (int i = 0; i < states; i++) {
      String driver = i == 0 ? "u" : "x" + (i - 1);
      model
          .addStatesBuilder()
          .setName("x" + i)
          .setInitial("0.1")
          .setDerivative("%s - p%d*sinh(x%d)".formatted(driver, i % parameters, i));
    }
    return model;
  }

  static Model.Builder definitions(int count, IntFunction<String> expression) {
    Model.Builder model = chain(1, 1);
    IntStream.range(0, count)
        .forEach(
            i -> model.addDefinitionsBuilder().setName("d" + i).setExpression(expression.apply(i)));
    model.getStatesBuilder(0).setDerivative("p0*d" + (count - 1));
    return model;
  }

  static Problem.Builder problem(Model.Builder model) {
    return Problem.newBuilder().setModel(model);
  }

  static Simulation.Builder simulation(double endTime) {
    return Simulation.newBuilder().setEndTime(endTime).putInputs("u", signal("1"));
  }

  static Gradient.Builder gradient(int functionals) {
    Gradient.Builder gradient =
        Gradient.newBuilder()
            .setControls(
                Trajectory.newBuilder()
                    .addAllTimes(ramp(20_001))
                    .addSeries(Series.newBuilder().setName("u").addAllValues(wave(20_000))));
    IntStream.range(0, functionals)
        .forEach(i -> gradient.addOf(Functional.newBuilder().setIntegral("(x0 - " + i + ")^2")));
    return gradient;
  }

  static OptimalControl.Builder optimization(int intervals) {
    return OptimalControl.newBuilder()
        .setGrid(Grid.newBuilder().setIntervals(intervals).setEndTime(100))
        .setMinimize(
            Objective.newBuilder()
                .setIntegral(
                    CostTerm.newBuilder().setExpression("(x0 - sin(t))^2 + 0.01*cosh(u)")));
  }

  static Estimation.Builder fit(int unknowns, int experiments, int rows) {
    Table data =
        Table.newBuilder()
            .addColumns(Column.newBuilder().setName("t").addAllValues(ramp(rows)))
            .addColumns(Column.newBuilder().setName("x2").addAllValues(wave(rows)))
            .build();
    Estimation.Builder fit = Estimation.newBuilder().putInputs("u", signal("sin(t)"));
    IntStream.range(0, unknowns)
        .forEach(i -> fit.addUnknownsBuilder().setName("p" + i).setMin(0.1).setMax(10));
    IntStream.range(0, experiments)
        .forEach(i -> fit.addExperiments(Experiment.newBuilder().setData(data)));
    return fit;
  }

  static ObserveRequest.Builder observation(Observer.Method method, int states, int readings) {
    ObserveRequest.Builder request = ObserveRequest.newBuilder().setModel(chain(states, 1));
    Observer.Builder observer =
        request.getObserverBuilder().setMethod(method).putMeasurementNoise("x0", 0.1);
    IntStream.range(0, states)
        .forEach(i -> observer.putProcessNoise("x" + i, 0.1).putInitialUncertainty("x" + i, 0.1));
    IntStream.range(0, readings)
        .forEach(
            i ->
                request
                    .addReadingsBuilder()
                    .setTime(i)
                    .putMeasurements("x0", Math.sin(i))
                    .putInputs("u", 1));
    return request;
  }

  static Integrator.Builder rk4(int steps) {
    return Integrator.newBuilder().setMethod(Integrator.Method.METHOD_RK4).setSteps(steps);
  }

  static Signal signal(String expression) {
    return Signal.newBuilder().setValue(expression).build();
  }

  static List<Double> ramp(int count) {
    return IntStream.range(0, count).mapToObj(i -> (double) i).toList();
  }

  static List<Double> wave(int count) {
    return IntStream.range(0, count).mapToObj(Math::sin).toList();
  }

  static String join(int count, String separator, IntFunction<String> term) {
    return IntStream.range(0, count).mapToObj(term).collect(joining(separator));
  }
}
