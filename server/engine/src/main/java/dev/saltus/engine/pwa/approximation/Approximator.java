package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.Discretization;
import dev.saltus.engine.linearization.ModeCombinations;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.linearization.ReferenceRun;
import dev.saltus.engine.linearization.RunComparison;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.pwa.Coordinate;
import dev.saltus.engine.pwa.Guard.Range;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.pwa.Polyhedron;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Targets;
import dev.saltus.engine.pwa.approximation.ErrorRefiner.Trial;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The task of approximating a plant by affine pieces. */
public final class Approximator {
  /**
   * An approximation.
   *
   * @param ranges what the partition covers of each variable that has an axis
   * @param unpartitioned the variables without an axis that the matrices depend on
   */
  public record Outcome(
      Termination termination,
      PiecewiseAffine dynamics,
      int cells,
      Map<String, Range> ranges,
      List<String> unpartitioned,
      Map<String, Double> rateErrors,
      @Nullable RunComparison comparison,
      List<String> warnings) {}

  private final OpenPlant open;
  private final Plant plant;
  private final double period;
  private final int[] enumerated;
  private final Partition partition;
  private final OffAxisValues offAxis;
  private final List<String> unpartitioned;
  private final ReferenceRun.@Nullable Setup comparison;
  private final Targets targets;
  private final double[] errorTargets;
  private final double[] rateTargets;

  /** Checks the task, and throws if it or the plant has faults. */
  public Approximator(
      Plant driven,
      IntegratorSpec integrator,
      ApproximationSpec spec,
      FunctionCompiler compiler,
      Faults faults) {
    open = new OpenPlant(driven, compiler, faults);
    open.requireMatrices(faults);
    plant = open.plant;
    BitSet nonlinear = open.nonlinearSlots(List.of());
    period = Discretization.period(open, spec.samplePeriod(), faults);
    enumerated = enumerated(nonlinear, faults);
    partition = new Partition(open, spec, nonlinear, faults);
    offAxis = new OffAxisValues(open, spec, partition, nonlinear, faults);
    unpartitioned =
        IntStream.range(0, open.slots.length)
            .filter(j -> open.coordinates.get(j).isReal() && nonlinear.get(open.slots[j]))
            .filter(j -> !partition.hasAxis(j))
            .mapToObj(open.names::get)
            .toList();
    comparison = ReferenceRun.Setup.of(open, integrator, spec.endTime(), period, faults);
    targets = Objects.requireNonNullElse(spec.targets(), new Targets(Map.of(), Map.of(), 1));
    errorTargets = byState(targets.error(), "refine.max_error", faults);
    rateTargets = byState(targets.rateError(), "refine.max_rate_error", faults);
    if (spec.targets() != null) {
      checkTargets(faults);
    }
    if (open.motionReads(Plant.TIME_SLOT)) {
      faults.add("model", "affine pieces cannot depend on the time: make what does an input");
    }
    checkEvents(faults);
    faults.throwIfAny();
    double count = partition.cellCount() * new ModeCombinations(open, enumerated).count();
    if (count > PiecewiseAffine.MOST_PIECES) {
      throw CellLinearizer.tooMany(open, Words.number(count));
    }
    partition.axes(null, faults);
    faults.throwIfAny();
  }

  /** The discrete inputs, and the whole-number states that the matrices depend on. */
  private int[] enumerated(BitSet nonlinear, Faults faults) {
    int[] found =
        IntStream.range(0, open.slots.length)
            .filter(j -> !open.coordinates.get(j).isReal())
            .filter(j -> j >= open.states || nonlinear.get(open.slots[j]))
            .toArray();
    for (int j : found) {
      Coordinate coordinate = open.coordinates.get(j);
      if (coordinate.values().isEmpty()
          && !(coordinate.isBounded() && Math.ceil(coordinate.min()) <= coordinate.max())) {
        faults.add(
            plant.model().states().get(j).origin().path(),
            "each value of "
                + Words.quote(coordinate.name())
                + " has its own pieces, so it needs 'min' and 'max'");
      }
    }
    return found;
  }

  private double[] byState(Map<String, Double> given, String path, Faults faults) {
    List<String> states = plant.stateNames();
    new TreeMap<>(given)
        .forEach(
            (name, value) -> {
              String field = open.field(path + "." + name);
              if (faults.requirePositive(field, value)
                  && !states.contains(name)
                  && !faults.isFull()) {
                faults.add(field, Words.unknown("state", name, states));
              }
            });
    return states.stream()
        .mapToDouble(name -> given.getOrDefault(name, Double.POSITIVE_INFINITY))
        .toArray();
  }

  private void checkTargets(Faults faults) {
    if (targets.error().isEmpty() && targets.rateError().isEmpty()) {
      faults.add(open.field("refine"), "give a 'max_error' or a 'max_rate_error'");
    }
    if (!targets.error().isEmpty() && comparison == null) {
      faults.add(
          open.field("end_time"), "'max_error' is measured on a run, which needs an end time");
    }
    if (targets.maxPieces() < 1 || targets.maxPieces() > PiecewiseAffine.MOST_PIECES) {
      faults.add(open.field("refine.max_pieces"), "must be from 1 to 100,000");
    }
  }

  /** Events are kept as written, and one that reads der() has no meaning in discrete time. */
  private void checkEvents(Faults faults) {
    if (period > 0 && !plant.events().isEmpty() && faults.isEmpty()) {
      AffineMap zero = new AffineMap(new double[open.states][open.slots.length + 1], open.states);
      ModelSpec sampled = model(PiecewiseAffine.of(plant.model(), zero, period));
      var unused = new Plant(sampled, plant.scenario(), open.compiler.limits(), faults);
    }
  }

  private ModelSpec model(PiecewiseAffine dynamics) {
    return dynamics.replaceDynamics(plant.model(), plant.model().events());
  }

  public Plant plant() {
    return open.driven;
  }

  /**
   * Approximates.
   *
   * @throws InvalidProblemException if the equations have no slope at some piece's point
   * @throws NumericalFailure if the original's run fails, or the time runs out before any answer
   */
  public Outcome run(Budget budget) {
    ReferenceRun reference = comparison == null ? null : new ReferenceRun(comparison, budget);
    Faults faults = new Faults();
    List<Axis> axes = partition.axes(reference, faults);
    faults.throwIfAny();
    Optional<String> departure =
        reference == null ? Optional.empty() : partition.departure(axes, reference);
    if (departure.isPresent() && !targets.error().isEmpty()) {
      throw new NumericalFailure(Reason.DOMAIN_ERROR, departure.get());
    }
    LinearizationPoints linearizationPoints =
        reference != null && partition.automatic && targets.rateError().isEmpty()
            ? LinearizationPoints.along(reference, open, axes)
            : LinearizationPoints.MIDDLES;
    CellLinearizer pieces =
        new CellLinearizer(open, axes, enumerated, linearizationPoints, offAxis, period, budget);
    pieces.checkMemory(partition.cellCount() * pieces.combinations.count());
    List<Polyhedron> cells = Partition.cells(axes);
    Reason reason = Reason.ITERATION_LIMIT;

    RateRefiner rates = new RateRefiner(pieces, rateTargets, budget);
    if (!targets.rateError().isEmpty()) {
      RateRefiner.Outcome refined = rates.refine(cells, targets.maxPieces());
      cells = refined.cells();
      reason = refined.reason() == Reason.CONVERGED ? reason : refined.reason();
    }
    Trial trial = null;
    if (reference != null && !targets.error().isEmpty()) {
      ErrorRefiner.Outcome refined =
          new ErrorRefiner(
                  pieces,
                  new DualWeightedResiduals(pieces, reference, budget),
                  errorTargets,
                  boxes -> attempt(pieces, boxes, reference, budget))
              .refine(cells, targets.maxPieces());
      trial = refined.best();
      cells = trial.cells();
      reason = refined.reason() == Reason.CONVERGED ? reason : refined.reason();
    } else if (reference != null) {
      trial = attempt(pieces, cells, reference, budget);
    }
    PiecewiseAffine dynamics = trial == null ? pieces.assemble(cells) : trial.dynamics();
    RunComparison compared = trial == null ? null : trial.comparison();
    Map<String, Double> rateErrors = new LinkedHashMap<>();
    if (!targets.rateError().isEmpty() && reason != Reason.TIME_LIMIT) {
      double[] errors = rates.errors(cells);
      IntStream.range(0, open.states).forEach(i -> rateErrors.put(open.names.get(i), errors[i]));
    }
    Map<String, Range> ranges = new LinkedHashMap<>();
    axes.forEach(
        a -> ranges.put(open.names.get(a.coordinate), new Range(a.edges.get(0), a.last())));
    // A trial that the time cut short looks to the refiners like one that did not help.
    Reason ifMissed = budget.isSpent() ? Reason.TIME_LIMIT : reason;
    Termination verdict = verdict(dynamics.pieces().size(), rateErrors, compared, ifMissed);
    return new Outcome(
        compared == null ? verdict : compared.failureOr(verdict),
        dynamics,
        cells.size(),
        ranges,
        unpartitioned,
        rateErrors,
        compared,
        Stream.concat(departure.stream(), pieces.warnings().stream()).toList());
  }

  private Trial attempt(
      CellLinearizer pieces, List<Polyhedron> cells, ReferenceRun reference, Budget budget) {
    PiecewiseAffine dynamics = pieces.assemble(cells);
    return new Trial(cells, dynamics, reference.compare(model(dynamics), budget));
  }

  private Termination verdict(
      int pieces,
      Map<String, Double> rateErrors,
      @Nullable RunComparison compared,
      Reason ifMissed) {
    String made = pieces == 1 ? "1 piece" : pieces + " pieces";
    if (targets.error().isEmpty() && targets.rateError().isEmpty()) {
      return Termination.success(Reason.COMPLETED, "The approximation has " + made + ".");
    }
    List<String> misses = new ArrayList<>();
    for (int i = 0; i < open.states; i++) {
      String name = open.names.get(i);
      noteMiss(open.label(i), rateErrors.getOrDefault(name, 0.0), rateTargets[i], misses);
      noteMiss(
          name, compared == null ? 0 : compared.errors().get(i).peak(), errorTargets[i], misses);
    }
    if (misses.isEmpty()) {
      return Termination.success(Reason.CONVERGED, "The targets are met with " + made + ".");
    }
    String why =
        switch (ifMissed) {
          case TIME_LIMIT -> "The time ran out.";
          case STALLED ->
              "The errors have stopped falling."
                  + (unpartitioned.isEmpty()
                      ? ""
                      : " Try axes for " + String.join(", ", unpartitioned) + ".");
          case ITERATION_LIMIT ->
              "More would pass 'max_pieces', which is " + targets.maxPieces() + ".";
          default -> "A finer approximation could not be computed.";
        };
    return Termination.failure(
        ifMissed, "With " + made + ", " + String.join("; ", misses) + ". " + why);
  }

  private static void noteMiss(String what, double error, double target, List<String> misses) {
    if (error > target) {
      misses.add(
          what
              + " errs by "
              + Words.number(error)
              + " against a target of "
              + Words.number(target));
    }
  }
}
