package dev.saltus.fuzz;

import com.google.protobuf.Message;
import dev.saltus.drills.Requests;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.engine.run.Limits;
import dev.saltus.service.dispatch.Rpc;
import dev.saltus.service.task.Call;
import dev.saltus.service.task.Task;
import dev.saltus.v1.Problem;
import java.util.Optional;

/** Runs a task as a worker does, without the network and with little time. */
final class Tasks {
  private static final double SECONDS = 0.05;
  private static final Limits LIMITS = Limits.defaults();
  private static final FunctionCache FUNCTIONS = new FunctionCache(100_000);

  private Tasks() {}

  /** The answer, or nothing if the request was refused in a proper way. */
  static <Q, R> Optional<R> run(Task<Q, R> task, Q request) {
    try {
      Call call = new Call(Budget.unlimited().limitedTo(SECONDS), LIMITS, FUNCTIONS);
      return Optional.of(task.run(request, call, progress -> {}));
    } catch (InvalidProblemException | LimitExceededException e) {
      return Optional.empty();
    }
  }

  static <Q, R> R runToTheEnd(Task<Q, R> task, Q request) {
    return task.run(request, new Call(Budget.unlimited(), LIMITS, FUNCTIONS), progress -> {});
  }

  static void run(Problem problem) {
    Requests.Request request = Requests.of(problem);
    run(request.rpc(), request.message());
  }

  @SuppressWarnings("unchecked") // The request was built from this method's prototype.
  private static <Q extends Message, R extends Message> void run(Rpc<Q, R> rpc, Message request) {
    var unused = run(rpc.task(), (Q) request);
  }
}
