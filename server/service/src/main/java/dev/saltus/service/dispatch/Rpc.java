package dev.saltus.service.dispatch;

import com.google.protobuf.Message;
import dev.saltus.service.task.ApproximateTask;
import dev.saltus.service.task.DifferentiateTask;
import dev.saltus.service.task.EstimateTask;
import dev.saltus.service.task.FindSteadyStateTask;
import dev.saltus.service.task.LinearizeTask;
import dev.saltus.service.task.ObserveTask;
import dev.saltus.service.task.OnOneClock;
import dev.saltus.service.task.OptimizeTask;
import dev.saltus.service.task.SimulateTask;
import dev.saltus.service.task.StepTask;
import dev.saltus.service.task.Task;
import dev.saltus.service.task.ValidateTask;
import dev.saltus.v1.SaltusServiceGrpc;
import io.grpc.MethodDescriptor;
import java.util.List;
import java.util.Objects;

/** One method of the service, the workload that it belongs to and the task that does its work. */
public record Rpc<Q extends Message, R extends Message>(
    MethodDescriptor<Q, R> method, Workload workload, Task<Q, R> task) {

  /** Every method of {@code saltus.v1.SaltusService}. */
  public static List<Rpc<?, ?>> all() {
    return List.of(
        new Rpc<>(SaltusServiceGrpc.getValidateMethod(), Workload.EVALUATE, new ValidateTask()),
        new Rpc<>(
            SaltusServiceGrpc.getSimulateMethod(),
            Workload.EVALUATE,
            new OnOneClock<>(new SimulateTask())),
        new Rpc<>(
            SaltusServiceGrpc.getDifferentiateMethod(),
            Workload.EVALUATE,
            new OnOneClock<>(new DifferentiateTask())),
        new Rpc<>(
            SaltusServiceGrpc.getLinearizeMethod(),
            Workload.EVALUATE,
            new OnOneClock<>(new LinearizeTask())),
        new Rpc<>(
            SaltusServiceGrpc.getFindSteadyStateMethod(),
            Workload.EVALUATE,
            new OnOneClock<>(new FindSteadyStateTask())),
        new Rpc<>(
            SaltusServiceGrpc.getOptimizeMethod(),
            Workload.SOLVE,
            new OnOneClock<>(new OptimizeTask())),
        new Rpc<>(
            SaltusServiceGrpc.getEstimateMethod(),
            Workload.SOLVE,
            new OnOneClock<>(new EstimateTask())),
        new Rpc<>(
            SaltusServiceGrpc.getApproximateMethod(),
            Workload.SOLVE,
            new OnOneClock<>(new ApproximateTask())),
        new Rpc<>(SaltusServiceGrpc.getStepMethod(), Workload.STEP, new StepTask()),
        new Rpc<>(
            SaltusServiceGrpc.getObserveMethod(),
            Workload.STEP,
            new OnOneClock<>(new ObserveTask())));
  }

  /** An empty request. */
  public Q prototype() {
    return Objects.requireNonNull(
        ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller())
            .getMessagePrototype());
  }
}
