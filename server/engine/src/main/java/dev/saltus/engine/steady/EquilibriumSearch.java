package dev.saltus.engine.steady;

import dev.saltus.engine.linearization.ActiveBranches;
import dev.saltus.engine.linearization.Linearizer;
import dev.saltus.engine.linearization.ModeAdmissibility;
import dev.saltus.engine.linearization.ModeCombinations;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.linearization.RootFinder;
import dev.saltus.engine.linearization.Spectrum;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.AffineMap;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.simulation.Recorder;
import dev.saltus.engine.steady.EquilibriumEquations.Unknown;
import dev.saltus.engine.steady.SteadyStates.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One search for steady states. In each mode, and for each value of the free discrete inputs, it
 * seeks roots from the guess and from seeded random starts, and keeps those at which no event leads
 * elsewhere.
 */
final class EquilibriumSearch {
  private static final int MOST_STARTS = 64;
  private static final int MOST_LISTED = 20;
  private static final int MOST_MOVES = 8;

  /** About how many operations the further starts may cost in all, for each of their steps. */
  private static final double EFFORT = 2e7;

  /** Roots nearer than this, relatively, are one. */
  private static final double SAME = 1e-5;

  /** How far to go, relatively, in search of a continuum. */
  private static final double STRIDE = 1e-2;

  /** How far off, relatively, rounding can leave a double root. */
  private static final double NEARBY = 1e-7;

  private static final class Root {
    final double[] frame;
    final int combination;
    final List<String> undetermined;

    Root(double[] frame, int combination, List<String> undetermined) {
      this.frame = frame;
      this.combination = combination;
      this.undetermined = undetermined;
    }
  }

  private final OpenPlant open;
  private final Plant plant;
  private final Budget budget;
  private final EquilibriumEquations conditions;
  private final ModeCombinations combinations;
  private final ModeAdmissibility modes;
  private final ActiveBranches branches;
  private final RootFinder finder;
  private final int[] searched;
  private final int starts;
  private final List<Root> roots = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /** Why the first root was no steady state, and else what was nearest to being a root. */
  private String rejection = "";

  private String nearest = "no start led to a point where the equations can be evaluated";
  private double leastError = Double.POSITIVE_INFINITY;

  /** Prepares to search one mode, or all for -1. */
  EquilibriumSearch(OpenPlant open, Map<String, Double> fixed, int mode, Budget budget) {
    this.open = open;
    this.plant = open.plant;
    this.budget = budget;
    this.conditions = new EquilibriumEquations(open, fixed);
    this.combinations = new ModeCombinations(open, conditions.choices);
    this.modes = new ModeAdmissibility(open);
    this.branches = new ActiveBranches(open, conditions.equations);
    this.finder = conditions.finder(true);
    this.searched = searched(mode);
    this.starts = starts();
  }

  private int[] searched(int mode) {
    int perMode = (int) combinations.count() / Math.max(1, plant.modes().size());
    return IntStream.range(0, (int) combinations.count())
        .filter(c -> mode < 0 || c / perMode == mode)
        .toArray();
  }

  private int starts() {
    double step = 500 + Math.pow(conditions.unknowns.size(), 3);
    return conditions.unknowns.isEmpty()
        ? 1
        : (int) Math.max(2, Math.min(MOST_STARTS, EFFORT / step / searched.length));
  }

  private double[] start(int combination, int attempt) {
    double[] frame = conditions.start.clone();
    combinations.load(combination, frame);
    if (attempt > 0) {
      conditions.scatter(frame, new SplittableRandom(attempt), 0.5 + 2.5 * attempt / MOST_STARTS);
    }
    return frame;
  }

  void findRoots() {
    for (int combination : searched) {
      for (int attempt = 0; attempt < starts; attempt++) {
        double[] frame = start(combination, attempt);
        if (finder.solve(frame, budget)) {
          // Far out, a decaying exponential passes for zero.
          if (attempt == 0 || !branches.at(frame).underflows()) {
            consider(frame, combination);
          }
        } else if (attempt == 0 || leastError == Double.POSITIVE_INFINITY) {
          noteFailure(frame);
        }
      }
      lookBetweenRoots(combination);
    }
  }

  /** Between two stable states lies an unstable one, whose basin random starts can miss. */
  private void lookBetweenRoots(int combination) {
    List<Root> known =
        roots.stream().filter(root -> root.combination == combination).limit(starts / 10).toList();
    for (int a = 0; a < known.size(); a++) {
      for (int b = 0; b < a; b++) {
        for (double share : new double[] {0.25, 0.5, 0.75}) {
          double[] frame = between(known.get(a).frame, known.get(b).frame, share);
          if (finder.solve(frame, budget) && !branches.at(frame).underflows()) {
            consider(frame, combination);
          }
        }
      }
    }
  }

  private double[] between(double[] from, double[] to, double share) {
    double[] frame = from.clone();
    conditions.unknowns.forEach(u -> frame[u.slot()] += share * (to[u.slot()] - from[u.slot()]));
    return frame;
  }

  /** Whether a root that looked isolated is the end of a continuum, or a singular point on one. */
  private boolean joins(Root root, Root continuum) {
    double distance = conditions.distance(root.frame, continuum.frame);
    if (distance < SAME) {
      return true;
    }
    double[] toward = between(root.frame, continuum.frame, Math.min(1, STRIDE / distance));
    double stride = conditions.distance(root.frame, toward);
    return finder.solve(toward, budget)
        && conditions.distance(root.frame, toward) > stride / 20
        && conditions.distance(root.frame, toward) < 5 * STRIDE;
  }

  void dropPointsOfContinua() {
    List<Root> continua = roots.stream().filter(root -> !root.undetermined.isEmpty()).toList();
    roots.removeIf(
        root ->
            root.undetermined.isEmpty()
                && continua.stream()
                    .anyMatch(
                        other -> other.combination == root.combination && joins(root, other)));
  }

  private void consider(double[] frame, int combination) {
    Optional<Event> exit = modes.exit(frame);
    if (exit.isPresent()) {
      if (rejection.isEmpty()) {
        rejection =
            "the equations"
                + inMode(frame)
                + " hold at "
                + open.describe(frame)
                + ", but there "
                + modes.describe(exit.get());
      }
      return;
    }
    List<Root> siblings = roots.stream().filter(root -> root.combination == combination).toList();
    if (siblings.stream().anyMatch(root -> conditions.distance(root.frame, frame) < SAME)) {
      return;
    }
    List<String> undetermined = undetermined(frame);
    if (undetermined.isEmpty()) {
      roots.add(new Root(frame, combination, undetermined));
    } else if (siblings.stream().noneMatch(root -> root.undetermined.equals(undetermined))) {
      // One point stands for a whole continuum.
      roots.add(new Root(nearestToGuess(frame, undetermined), combination, undetermined));
    }
  }

  /** Moves along a continuum, so that what the equations leave open stays near its guess. */
  private double[] nearestToGuess(double[] frame, List<String> undetermined) {
    double[] best = frame;
    for (int round = 0; round < MOST_MOVES; round++) {
      double share = Math.scalb(1.0, -(round % 4));
      double[] moved = best.clone();
      for (Unknown unknown : conditions.unknowns) {
        if (undetermined.contains(unknown.name())) {
          moved[unknown.slot()] +=
              share * (conditions.start[unknown.slot()] - moved[unknown.slot()]);
        }
      }
      if (finder.solve(moved, budget)
          && modes.exit(moved).isEmpty()
          && conditions.departure(moved) < conditions.departure(best)) {
        best = moved;
      }
    }
    return best;
  }

  /** A singular Jacobian can also mean a double root, so this walks to another root to be sure. */
  private List<String> undetermined(double[] frame) {
    double[] flat = finder.flatDirection(frame).orElse(null);
    for (double stride : new double[] {STRIDE, -STRIDE}) {
      double[] other = frame.clone();
      for (int j = 0; flat != null && j < flat.length; j++) {
        other[conditions.unknowns.get(j).slot()] += stride * flat[j];
      }
      if (flat != null && finder.solve(other, budget) && modes.exit(other).isEmpty()) {
        double moved = conditions.distance(frame, other);
        if (moved > STRIDE / 20 && moved < 5 * STRIDE) {
          return conditions.unknowns.stream()
              .filter(
                  unknown -> EquilibriumEquations.distance(unknown, frame, other) > 1e-6 * moved)
              .map(Unknown::name)
              .toList();
        }
      }
    }
    return List.of();
  }

  private void noteFailure(double[] frame) {
    double error = finder.measure(frame);
    if (error < leastError) {
      leastError = error;
      int worst = finder.worstEquation();
      nearest =
          "the search"
              + inMode(frame)
              + " ended with "
              + conditions.labels.get(worst)
              + " at "
              + Words.number(finder.residual(worst))
              + (conditions.unknowns.isEmpty() ? "" : ", where " + open.describe(frame));
    }
  }

  /** A bound that is broken by a root of the unbounded equations. */
  private Optional<String> violatedBound() {
    RootFinder unbounded = conditions.finder(false);
    for (int combination : searched) {
      double[] frame = start(combination, 0);
      if (unbounded.solve(frame, budget) && modes.exit(frame).isEmpty()) {
        return conditions.unknowns.stream()
            .flatMap(
                u ->
                    EquilibriumEquations.outOfBounds(u.name(), frame[u.slot()], u.min(), u.max())
                        .stream())
            .findFirst()
            .map(clause -> "the equations hold at a point where " + clause);
      }
    }
    return Optional.empty();
  }

  Outcome outcome() {
    if (open.motionReads(Plant.TIME_SLOT)) {
      warnings.add(
          "The model depends on the time, which is held at t = "
              + Words.number(plant.startTime())
              + ".");
    }
    if (roots.isEmpty()) {
      String why = violatedBound().orElse(rejection.isEmpty() ? nearest : rejection);
      Termination none =
          Termination.failure(Reason.INFEASIBLE, "No steady state was found: " + why + ".");
      return new Outcome(none, List.of(), false, List.copyOf(warnings));
    }
    roots.sort(
        Comparator.<Root>comparingDouble(root -> (float) conditions.departure(root.frame))
            .thenComparing(root -> ModeAdmissibility.of(root.frame) != plant.initialMode()));
    Linearizer linearizer = Linearizer.ofStates(open);
    List<Equilibrium> found =
        roots.stream().limit(MOST_LISTED).map(root -> describe(root, linearizer)).toList();
    Equilibrium first = found.get(0);
    boolean unique = roots.size() == 1 && first.undetermined().isEmpty();
    String detail =
        "The plant rests"
            + inMode(roots.get(0).frame)
            + " at "
            + open.describe(roots.get(0).frame)
            + ".";
    Optional<Root> continuum =
        roots.stream().filter(root -> !root.undetermined.isEmpty()).findFirst();
    if (continuum.isPresent()) {
      detail +=
          " That is not unique: there is a continuum of steady states, along which "
              + String.join(", ", continuum.get().undetermined)
              + " can change. Fix more values to single one out.";
    } else if (!unique) {
      detail +=
          " That is not unique: it is the nearest to the guess of "
              + roots.size()
              + " steady states that were found.";
    }
    return new Outcome(
        Termination.success(Reason.CONVERGED, detail), found, unique, List.copyOf(warnings));
  }

  private Equilibrium describe(Root root, Linearizer linearizer) {
    Map<String, Double> states = new LinkedHashMap<>();
    Map<String, Double> inputs = new LinkedHashMap<>();
    Map<String, Double> outputs = new LinkedHashMap<>();
    for (int j = 0; j < open.slots.length; j++) {
      (j < open.states ? states : inputs).put(open.names.get(j), root.frame[open.slots[j]] + 0.0);
    }
    double[] values = open.evaluate(Recorder.outputsOf(plant), root.frame);
    for (int k = 0; k < values.length; k++) {
      if (Double.isFinite(values[k])) {
        outputs.put(plant.outputs().get(open.states + k).name(), values[k]);
      }
    }
    return new Equilibrium(
        states,
        inputs,
        outputs,
        plant.modeName(ModeAdmissibility.of(root.frame)),
        spectrum(root, linearizer),
        root.undetermined);
  }

  private Spectrum spectrum(Root root, Linearizer linearizer) {
    for (String step : branches.at(root.frame).touchedSteps()) {
      warnings.add(
          "A steady state lies on the breakpoint "
              + step
              + ", and its stability is that of one side only.");
    }
    if (plant.delays().stream().anyMatch(delay -> delay.channel() == null && delay.length() > 0)) {
      warnings.add("The stability is not judged, since the model has a delayed state.");
      return Spectrum.UNKNOWN;
    }
    int[] real =
        IntStream.range(0, open.states).filter(i -> open.coordinates.get(i).isReal()).toArray();
    try {
      if (real.length == 0) {
        return Spectrum.UNKNOWN;
      }
      Function<AffineMap, Spectrum> of =
          laws -> Spectrum.of(laws.stateMatrix().getSubMatrix(real, real), plant.isDiscrete());
      Spectrum own = of.apply(linearizer.at(root.frame.clone(), budget));
      own.absence(real.length).ifPresent(warnings::add);
      double[] nearby = root.frame.clone();
      conditions.unknowns.forEach(
          unknown -> nearby[unknown.slot()] *= 1 + NEARBY * Math.sin(unknown.slot() + 1.0));
      return own.checkedAgainst(of.apply(linearizer.roughlyAt(nearby, budget)), plant.isDiscrete());
    } catch (NumericalFailure failure) {
      failure.rethrowIfOutOfTime();
      warnings.add(
          "The stability at "
              + open.describe(root.frame)
              + " is not known: "
              + failure.getMessage()
              + ".");
      return Spectrum.UNKNOWN;
    }
  }

  private String inMode(double[] frame) {
    return plant.modes().isEmpty()
        ? ""
        : " in mode " + Words.quote(plant.modeName(ModeAdmissibility.of(frame)));
  }
}
