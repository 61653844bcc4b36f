package dev.saltus.fuzz;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.saltus.service.task.ValidateTask;
import dev.saltus.v1.Problem;
import dev.saltus.v1.ValidateRequest;

/** Validates and runs whole problems of every kind. */
public final class RequestFuzzer {
  private RequestFuzzer() {}

  /** Loads and instruments the engine, which would otherwise count against the first input. */
  public static void fuzzerInitialize() {
    ExpressionFuzzer.fuzzerInitialize();
  }

  public static void fuzzerTestOneInput(byte[] input) {
    Problem problem;
    try {
      problem = Problem.parseFrom(input);
    } catch (InvalidProtocolBufferException e) {
      return;
    }
    var unused =
        Tasks.run(new ValidateTask(), ValidateRequest.newBuilder().setProblem(problem).build());
    if (problem.getTaskCase() != Problem.TaskCase.TASK_NOT_SET) {
      Tasks.run(problem);
    }
  }
}
