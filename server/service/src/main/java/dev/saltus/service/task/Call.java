package dev.saltus.service.task;

import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;

/** What the server gives to a task for the length of one call. */
public record Call(Budget budget, Limits limits, FunctionCache functions) {
  public FunctionCompiler compiler() {
    return new FunctionCompiler(functions, limits, budget.trace());
  }
}
