package dev.saltus.engine.ocp.problem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * An optimal control task as the user wrote it, not yet checked. Absent text is empty; an absent
 * bound infinite.
 *
 * @param nodesOnly whether path constraints hold only at the nodes whatever the integrator
 */
public record ControlSpec(
    GridSpec grid,
    Objective objective,
    List<ConstraintSpec> constraints,
    List<Unknown> unknowns,
    Map<String, InputOptions> inputs,
    List<String> avoidedModes,
    boolean nodesOnly) {

  /** The sum of three terms. */
  public record Objective(String terminal, String integral, String sum, boolean maximized) {}

  /** Where a constraint holds, and the list that it stands in. */
  public enum Kind {
    PATH("path_constraints"),
    POINT("point_constraints"),
    TERMINAL("terminal_constraints"),
    INTEGRAL("integral_constraints");

    final String field;

    Kind(String field) {
      this.field = field;
    }
  }

  /** A constraint, which either weight makes soft. */
  public record ConstraintSpec(
      Kind kind,
      String expression,
      String name,
      OptionalDouble weight,
      OptionalDouble quadraticWeight,
      OptionalDouble at,
      OptionalInt node,
      String each,
      OptionalInt priority) {
    public ConstraintSpec(
        Kind kind,
        String expression,
        String name,
        OptionalDouble weight,
        OptionalDouble quadraticWeight,
        OptionalDouble at,
        OptionalInt node) {
      this(kind, expression, name, weight, quadraticWeight, at, node, "", OptionalInt.empty());
    }
  }

  /** A parameter to decide. */
  public record Unknown(String name, double min, double max) {}

  /** How a decided input may move. */
  public record InputOptions(
      boolean linear,
      OptionalDouble min,
      OptionalDouble max,
      OptionalDouble previous,
      OptionalDouble maxMove,
      OptionalDouble maxRate,
      OptionalDouble moveWeight,
      OptionalDouble absoluteMoveWeight,
      List<Integer> blocks) {
    static final InputOptions NONE =
        new InputOptions(false, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT, List.of());
  }

  private static final OptionalDouble ABSENT = OptionalDouble.empty();

  public ControlSpec withNodesOnly() {
    return new ControlSpec(grid, objective, constraints, unknowns, inputs, avoidedModes, true);
  }

  public static Builder on(GridSpec grid) {
    return new Builder(grid);
  }

  /** Collects the parts of a task. */
  public static final class Builder {
    private final GridSpec grid;
    private final List<ConstraintSpec> constraints = new ArrayList<>();
    private final List<Unknown> unknowns = new ArrayList<>();
    private final Map<String, InputOptions> inputs = new LinkedHashMap<>();
    private final List<String> avoidedModes = new ArrayList<>();
    private Objective objective = new Objective("", "", "", false);

    private Builder(GridSpec grid) {
      this.grid = grid;
    }

    public Builder objective(Objective value) {
      objective = value;
      return this;
    }

    public Builder minimize(String terminal, String integral, String sum) {
      return objective(new Objective(terminal, integral, sum, false));
    }

    public Builder add(ConstraintSpec constraint) {
      constraints.add(constraint);
      return this;
    }

    public Builder require(Kind kind, String expression) {
      return add(
          new ConstraintSpec(kind, expression, "", ABSENT, ABSENT, ABSENT, OptionalInt.empty()));
    }

    public Builder unknown(String name, double min, double max) {
      unknowns.add(new Unknown(name, min, max));
      return this;
    }

    public Builder input(String name, InputOptions options) {
      inputs.put(name, options);
      return this;
    }

    public Builder avoid(String mode) {
      avoidedModes.add(mode);
      return this;
    }

    public ControlSpec build() {
      return new ControlSpec(
          grid,
          objective,
          List.copyOf(constraints),
          List.copyOf(unknowns),
          new LinkedHashMap<>(inputs),
          List.copyOf(avoidedModes),
          false);
    }
  }
}
