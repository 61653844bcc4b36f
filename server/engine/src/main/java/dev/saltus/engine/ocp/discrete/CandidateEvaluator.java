package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.nlp.SqpOptions;
import dev.saltus.engine.nlp.SqpStatus;
import dev.saltus.engine.ocp.discrete.problem.Domains;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds what choices cost, during one search: by simulation where nothing else is to decide, and
 * otherwise by solving for the rest. Each plan that it evaluates is offered as the incumbent.
 */
final class CandidateEvaluator {
  /** About the most doubles that the remembered plans take. */
  private static final int MEMORY = 1 << 20;

  /** Whether the discrete inputs are all that is decided. */
  final boolean isPurelyDiscrete;

  private final IntervalSimulator simulator;
  private final Relaxation plain;
  private final SqpOptions options;
  private final Incumbent incumbent;
  private final Map<IntBuffer, Candidate> solved = new HashMap<>();

  CandidateEvaluator(
      IntervalSimulator simulator,
      Relaxation plain,
      boolean isPurelyDiscrete,
      SqpOptions options,
      Incumbent incumbent) {
    this.simulator = simulator;
    this.plain = plain;
    this.isPurelyDiscrete = isPurelyDiscrete;
    this.options = options;
    this.incumbent = incumbent;
  }

  /** Evaluates choices that hold the rules, with the continuous decisions starting at a point. */
  Candidate evaluate(int[] choices, RelaxedSolution start) {
    Candidate candidate =
        isPurelyDiscrete
            ? simulator.walk(choices, start.variables())
            : solved.get(IntBuffer.wrap(choices));
    if (candidate == null || !candidate.isSettled()) {
      candidate = solve(choices.clone(), start);
      double[][] variables = candidate.variables();
      if ((long) solved.size() * variables.length * variables[1].length < MEMORY) {
        solved.put(IntBuffer.wrap(candidate.choices()), candidate);
      }
    }
    incumbent.offer(candidate);
    return candidate;
  }

  private Candidate solve(int[] choices, RelaxedSolution start) {
    RelaxedSolution end = plain.solve(Domains.fixedAt(choices), start, options, incumbent);
    if (end.status() == SqpStatus.UNBOUNDED) {
      incumbent.noteUnbounded();
    }
    if (end.isFeasible()) {
      return new Candidate(choices, end.variables(), end.objective(), 0, end.isSolved());
    }
    Candidate walked = simulator.walk(choices, end.variables());
    boolean settled = end.status() == SqpStatus.INFEASIBLE && !walked.isFeasible();
    return new Candidate(
        choices, walked.variables(), walked.objective(), walked.violation(), settled);
  }
}
