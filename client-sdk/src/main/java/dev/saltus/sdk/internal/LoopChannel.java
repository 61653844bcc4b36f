package dev.saltus.sdk.internal;

import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.ObserveResponse;
import dev.saltus.v1.SaltusServiceGrpc;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The samples of one control loop, as messages.
 *
 * <p>It stays with one replica, whose cache then holds the loop's problem. A sample that the
 * replica refuses or loses goes to another within the same timeout, and after one that timed out
 * the next goes elsewhere.
 */
public final class LoopChannel {
  private final Transport transport;
  private final Function<StatusRuntimeException, RuntimeException> translation;
  private volatile @Nullable Replica current;

  public LoopChannel(
      Transport transport, Function<StatusRuntimeException, RuntimeException> translation) {
    this.transport = transport;
    this.translation = translation;
  }

  /** How many replicas are known now. */
  public int replicas() {
    return transport.replicas().all().size();
  }

  /** Asks for one sample's inputs. */
  public StepResponse step(StepRequest request, Duration timeout) {
    return call(Attempt.unary(SaltusServiceGrpc.getStepMethod(), request), timeout);
  }

  /** Asks for one sample's state estimate. */
  public ObserveResponse observe(ObserveRequest request, Duration timeout) {
    return call(Attempt.unary(SaltusServiceGrpc.getObserveMethod(), request), timeout);
  }

  /**
   * Sends a step to each other healthy replica, so that it is warm if it has to take over. Answers
   * and failures are dropped.
   *
   * @param timeout for each replica
   */
  public void warmOthers(StepRequest request, Duration timeout) {
    Attempt<StepResponse> step = Attempt.unary(SaltusServiceGrpc.getStepMethod(), request);
    for (Replica replica : transport.replicas().all()) {
      if (replica != current && !replica.isSuspect()) {
        try {
          var unused = transport.callOnce(step, replica, timeout);
        } catch (StatusRuntimeException e) {
          // A cold standby is slower, not wrong.
        }
      }
    }
  }

  private <R> R call(Attempt<R> attempt, Duration timeout) {
    try {
      Transport.Answer<R> answer = transport.call(attempt, timeout, current);
      current = answer.from();
      return answer.value();
    } catch (StatusRuntimeException refusal) {
      throw translation.apply(refusal);
    }
  }
}
