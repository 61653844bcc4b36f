package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The task of linearising a plant at a point. */
public final class Linearization {
  /** Relative to the terms that cancel in it, a rate that counts as rest. */
  private static final double AT_REST = 1e-6;

  /** An expression to linearise beside the dynamics. */
  public record Output(String name, String expression) {}

  /** The task as the user wrote it, not yet checked. */
  public record Spec(
      Map<String, Double> at,
      String mode,
      List<Output> outputs,
      OptionalDouble samplePeriod,
      OptionalDouble endTime) {
    public static Spec at(Map<String, Double> point) {
      return new Spec(point, "", List.of(), OptionalDouble.empty(), OptionalDouble.empty());
    }
  }

  /** Derivatives or next values, with the spectrum of their state matrix. */
  public record Form(AffineMap laws, Spectrum spectrum) {}

  /**
   * An affine model.
   *
   * @param dynamics the discrete form if there is one, and otherwise the continuous
   */
  public record Outcome(
      Termination termination,
      Map<String, Double> point,
      String mode,
      boolean steady,
      @Nullable Form continuous,
      @Nullable Form discrete,
      List<String> outputNames,
      AffineMap outputs,
      PiecewiseAffine dynamics,
      @Nullable RunComparison comparison,
      List<String> warnings) {}

  private final OpenPlant open;
  private final Plant plant;
  private final Spec spec;
  private final int mode;
  private final double period;
  private final List<Plant.Output> outputs = new ArrayList<>();
  private final ReferenceRun.@Nullable Setup comparison;

  /** Checks the task, and throws if it or the plant has faults. */
  public Linearization(
      Plant driven,
      IntegratorSpec integrator,
      Spec spec,
      FunctionCompiler compiler,
      Faults faults) {
    this.open = new OpenPlant(driven, compiler, faults);
    open.requireMatrices(faults);
    this.plant = open.plant;
    this.spec = spec;
    this.mode = plant.mode(spec.mode, open.field("mode"));
    this.period = Discretization.period(open, spec.samplePeriod, faults);
    for (Output output : spec.outputs) {
      Node node = plant.parse(output.expression, outputField(outputs.size()));
      outputs.add(
          new Plant.Output(output.name.isEmpty() ? output.expression : output.name, "", node));
    }
    OperatingPoint.check(open, spec.at, nodes(outputs), open.field("at"), faults);
    if (outputs.isEmpty()) {
      plant.outputs().stream().skip(open.states).forEach(outputs::add);
    }
    this.comparison = ReferenceRun.Setup.of(open, integrator, spec.endTime, period, faults);
    faults.throwIfAny();
  }

  private String outputField(int index) {
    return open.field("outputs[" + index + "].expression");
  }

  private static List<Node> nodes(List<Plant.Output> outputs) {
    return outputs.stream().map(Plant.Output::node).toList();
  }

  public Plant plant() {
    return open.driven;
  }

  /**
   * Linearises.
   *
   * @throws InvalidProblemException if the equations have no slope at the point
   * @throws NumericalFailure if the time runs out before there are matrices
   */
  public Outcome run(Budget budget) {
    OperatingPoint point =
        FieldFaults.attributeTo(
            open.field("at"), () -> new OperatingPoint(open, spec.at, mode, budget));
    Form own = new Form(point.laws, Spectrum.of(point.laws.stateMatrix(), plant.isDiscrete()));
    own.spectrum.absence(open.states).ifPresent(point.warnings::add);
    AffineMap sampled =
        FieldFaults.attributeTo(
            open.field("sample_period"),
            () -> Discretization.apply(open, own.laws, period, budget));
    Form discrete =
        plant.isDiscrete()
            ? own
            : period > 0 ? new Form(sampled, own.spectrum.sampled(period)) : null;
    List<Plant.Output> kept = new ArrayList<>(outputs);
    AffineMap outputMap = expandOutputs(kept, point, budget);
    PiecewiseAffine dynamics = PiecewiseAffine.of(plant.model(), sampled, period);

    boolean steady = isSteady(own.laws, open.point(point.frame));
    String modeName = plant.modeName(ModeAdmissibility.of(point.frame));
    Termination termination =
        Termination.success(
            Termination.Reason.COMPLETED,
            "Linearised at a point that is "
                + (steady ? "steady" : "not steady")
                + (modeName.isEmpty() ? "." : ", in mode " + Words.quote(modeName) + "."));
    RunComparison compared = null;
    try {
      if (comparison != null) {
        ModelSpec model = dynamics.replaceDynamics(plant.model(), List.of());
        compared = new ReferenceRun(comparison, budget).compare(model, budget);
        termination = compared.failureOr(termination);
      }
    } catch (NumericalFailure failure) {
      termination = failure.termination();
    }
    return new Outcome(
        termination,
        open.named(point.frame),
        modeName,
        steady,
        plant.isDiscrete() ? null : own,
        discrete,
        kept.stream().map(Plant.Output::name).toList(),
        outputMap,
        dynamics,
        compared,
        point.warnings.stream().distinct().toList());
  }

  /** An output that nobody asked for by name is left out where it has no slope. */
  private AffineMap expandOutputs(List<Plant.Output> kept, OperatingPoint point, Budget budget) {
    try {
      return expand(kept, point, budget);
    } catch (NumericalFailure together) {
      together.rethrowIfOutOfTime();
    }
    Faults faults = new Faults();
    for (int i = 0; i < outputs.size(); i++) {
      Plant.Output output = outputs.get(i);
      try {
        expand(List.of(output), point, budget);
      } catch (NumericalFailure failure) {
        failure.rethrowIfOutOfTime();
        kept.remove(output);
        point.warnings.add(
            "The output " + output.name() + " is left out: " + failure.getMessage() + ".");
        if (!spec.outputs.isEmpty()) {
          faults.add(outputField(i), failure.termination().detail());
        }
      }
    }
    faults.throwIfAny();
    return expand(kept, point, budget);
  }

  private AffineMap expand(List<Plant.Output> chosen, OperatingPoint point, Budget budget) {
    if (chosen.isEmpty()) {
      return new AffineMap(new double[0][], open.states);
    }
    int[] all = IntStream.range(0, open.slots.length).toArray();
    Linearizer linearizer =
        new Linearizer(open, nodes(chosen), row -> Words.brief(chosen.get(row).name()), all);
    AffineMap map = linearizer.at(point.frame, budget);
    point.warnings.addAll(linearizer.warnings);
    return map;
  }

  private boolean isSteady(AffineMap laws, double[] point) {
    for (int i = 0; i < open.states; i++) {
      double terms = 0;
      for (int j = 0; j < point.length; j++) {
        terms += Math.abs((laws.entry(i, j) - (plant.isDiscrete() && i == j ? 1 : 0)) * point[j]);
      }
      double rate = laws.apply(i, point) - (plant.isDiscrete() ? point[i] : 0);
      if (Math.abs(rate) > AT_REST * terms) {
        return false;
      }
    }
    return true;
  }
}
