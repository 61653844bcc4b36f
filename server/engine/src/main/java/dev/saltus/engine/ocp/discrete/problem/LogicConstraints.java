package dev.saltus.engine.ocp.discrete.problem;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Relation;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.verify.Violation;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The conditions that read nothing but discrete inputs and constants, compiled: the task's {@code
 * logic}, and the path constraints of that kind. They can be judged without simulating.
 */
public final class LogicConstraints {
  /**
   * One condition.
   *
   * @param inputs the discrete inputs that it reads
   */
  public record Clause(String name, Node truth, BitSet inputs) {}

  /** The task's {@code logic}. */
  public final List<Clause> written = new ArrayList<>();

  /** All of them, in the order of the kernel's outputs. */
  final List<Clause> clauses = new ArrayList<>();

  /** The parameters and constants that they read. */
  final int[] constantSlots;

  final int frameSize;
  final @Nullable Kernel kernel;

  private final List<DiscreteInput> inputs;
  private final BitSet constants = new BitSet();

  LogicConstraints(
      ControlProblem problem,
      List<DiscreteInput> inputs,
      List<String> texts,
      List<ExpressionRoles.NamedRelation> path,
      FunctionCompiler compiler,
      Faults faults) {
    this.inputs = inputs;
    Plant plant = problem.plant();
    plant.parameterSlots().values().forEach(constants::set);
    IntStream.range(0, problem.unknowns().size())
        .map(problem::unknownSlot)
        .forEach(constants::clear);
    for (int i = 0; i < texts.size() && !faults.isFull(); i++) {
      read(plant, texts.get(i), plant.scenario().path() + ".logic[" + i + "]", faults);
    }
    clauses.addAll(written);
    path.forEach(constraint -> adopt(plant.graph(), constraint));
    BitSet slots = new BitSet();
    clauses.forEach(clause -> slots.or(clause.truth.slots()));
    frameSize = slots.length();
    constantSlots = slots.stream().filter(constants::get).toArray();
    kernel =
        clauses.isEmpty() || !faults.isEmpty()
            ? null
            : compiler.values(clauses.stream().map(Clause::truth).toList());
  }

  private void read(Plant plant, String text, String field, Faults faults) {
    Node parsed = plant.parse(text, field);
    Node truth = plant.graph().truth(parsed);
    if (parsed.isConstant() && Double.isNaN(parsed.value())) {
      return;
    }
    BitSet others = others(truth);
    if (!others.isEmpty()) {
      faults.add(
          field,
          "can use only decided inputs with 'values', parameters and constants, but this uses "
              + plant.print(plant.graph().variable(others.length() - 1))
              + "; write it among the 'path_constraints'");
    } else if (inputsOf(truth).isEmpty()) {
      faults.add(field, "does not depend on any decided input with 'values'");
    } else {
      written.add(new Clause(Words.brief(text), truth, inputsOf(truth)));
    }
  }

  private void adopt(Graph graph, ExpressionRoles.NamedRelation constraint) {
    Relation relation = constraint.relation();
    Node excess = graph.subtract(relation.lesser(), relation.greater());
    if (others(excess).isEmpty() && !inputsOf(excess).isEmpty()) {
      Node scale = graph.apply(Op.MAX, graph.constant(1), graph.apply(Op.ABS, relation.greater()));
      Node truth =
          graph.apply(
              Op.AT_LEAST,
              graph.multiply(Violation.TOLERANCE, scale),
              relation.isEquality() ? graph.apply(Op.ABS, excess) : excess);
      clauses.add(new Clause(constraint.name(), truth, inputsOf(truth)));
    }
  }

  private BitSet others(Node node) {
    BitSet slots = node.slots();
    slots.andNot(constants);
    inputs.forEach(input -> slots.clear(input.slot));
    return slots;
  }

  private BitSet inputsOf(Node node) {
    BitSet slots = node.slots();
    BitSet found = new BitSet();
    IntStream.range(0, inputs.size())
        .filter(i -> slots.get(inputs.get(i).slot))
        .forEach(found::set);
    return found;
  }
}
