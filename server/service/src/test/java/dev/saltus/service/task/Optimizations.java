package dev.saltus.service.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.TextFormat;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.Result;
import dev.saltus.v1.Termination.Reason;
import java.util.List;

/** Runs requests to optimise that are written in protobuf's text format. */
final class Optimizations {
  private static final FunctionCache CACHE = new FunctionCache(1_000_000);

  private Optimizations() {}

  static Result solve(String request) throws TextFormat.ParseException {
    Call call = new Call(Budget.unlimited(), Limits.defaults(), CACHE);
    return new OptimizeTask()
        .run(TextFormat.parse(request, OptimizeRequest.class), call, update -> {})
        .getResult();
  }

  /** Each as its field, a colon and its cause. */
  static List<String> faults(String request) {
    return catchThrowableOfType(InvalidProblemException.class, () -> solve(request))
        .faults()
        .stream()
        .map(fault -> fault.field() + ": " + fault.description())
        .toList();
  }

  static void assertOptimum(Result result, double objective) {
    assertThat(result.getTermination().getReason())
        .as(result.getTermination().getDetail())
        .isEqualTo(Reason.REASON_CONVERGED);
    assertThat(result.getObjective()).isCloseTo(objective, within(1e-5));
  }
}
