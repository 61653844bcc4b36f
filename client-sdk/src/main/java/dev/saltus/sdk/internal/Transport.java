package dev.saltus.sdk.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.CallOptions;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Carries calls to replicas. Every Saltus call is a pure function of its request, so one that a
 * replica refused or lost is simply sent again.
 *
 * @param options what every call carries
 * @param retries further rounds over the replicas when none can be reached
 * @param patience how long to pause in all while they are busy
 */
public record Transport(Replicas replicas, CallOptions options, int retries, Duration patience) {
  /** An answer, and who gave it. */
  public record Answer<T>(T value, Replica from) {}

  /** The same transport with another wait for busy replicas. */
  public Transport withPatience(Duration wait) {
    return new Transport(replicas, options, retries, wait);
  }

  /**
   * Tries each replica in turn, and again after a pause, until one answers.
   *
   * @throws StatusRuntimeException the refusal that ended the call
   * @throws CancellationException if the thread was interrupted or the client closed
   */
  public <T> Answer<T> call(
      Attempt<T> attempt, @Nullable Duration timeout, @Nullable Replica preferred) {
    Deadline deadline = deadlineAfter(timeout);
    Backoff backoff = new Backoff(retries, patience, deadline);
    while (true) {
      awaitReplicas(deadline);
      List<Replica> tried = new ArrayList<>();
      StatusRuntimeException telling = null;
      Duration busyFor = null;
      for (Replica replica; (replica = replicas.acquire(preferred, tried)) != null; ) {
        tried.add(replica);
        try {
          return new Answer<>(once(attempt, replica, deadline, tried), replica);
        } catch (StatusRuntimeException refusal) {
          Duration wait = Details.busyFor(refusal).orElse(null);
          if (!attempt.isRepeatable() || (wait == null && !isLost(refusal))) {
            throw refusal;
          }
          // A busy replica says more about the service than a dead one.
          if (wait != null || busyFor == null) {
            telling = refusal;
            busyFor = wait;
          }
        } finally {
          replica.calls().decrementAndGet();
        }
      }
      replicas.startLookups();
      if (!pause(backoff, busyFor)) {
        throw telling != null ? telling : replicas.noneFound().asRuntimeException();
      }
    }
  }

  /** Makes a single attempt on one replica. */
  public <T> T callOnce(Attempt<T> attempt, Replica replica, Duration timeout) {
    return once(attempt, replica, deadlineAfter(timeout), replicas.all());
  }

  /** Whether the replica went away, before the call or during it. */
  public static boolean isLost(StatusRuntimeException refusal) {
    Status.Code code = refusal.getStatus().getCode();
    return code == Status.Code.UNAVAILABLE || code == Status.Code.CANCELLED;
  }

  private <T> T once(
      Attempt<T> attempt, Replica replica, @Nullable Deadline deadline, List<Replica> tried) {
    // Cancelling this context ends the server's work, however the attempt is left.
    try (Context.CancellableContext scope = Context.current().withCancellation()) {
      Context outer = scope.attach();
      try {
        Deadline handshake = Deadline.after(replicas.handshakeLimit().toNanos(), NANOSECONDS);
        replica.awaitConnection(
            deadline == null ? handshake : handshake.minimum(deadline),
            () ->
                replicas.all().stream()
                    .anyMatch(other -> !tried.contains(other) && other.isConnected()));
        return attempt.on(replica.channel(), options.withDeadline(deadline));
      } finally {
        scope.detach(outer);
      }
    } catch (InterruptedException e) {
      throw interrupted();
    } catch (StatusRuntimeException refusal) {
      checkWanted();
      boolean late = refusal.getStatus().getCode() == Status.Code.DEADLINE_EXCEEDED;
      if (late || isLost(refusal)) {
        replica.suspect();
      }
      if (isLost(refusal) && deadline != null && deadline.isExpired()) {
        throw Status.DEADLINE_EXCEEDED.withCause(refusal).asRuntimeException();
      }
      throw refusal;
    }
  }

  private void awaitReplicas(@Nullable Deadline deadline) {
    try {
      if (!replicas.awaitAny(deadline)) {
        throw Status.DEADLINE_EXCEEDED
            .withDescription("the name server did not answer")
            .asRuntimeException();
      }
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  private boolean pause(Backoff backoff, @Nullable Duration busyFor) {
    checkWanted();
    try {
      return backoff.pause(busyFor);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  private void checkWanted() {
    if (replicas.isClosed()) {
      throw new CancellationException("The client is closed.");
    }
    if (Thread.currentThread().isInterrupted() || Context.current().isCancelled()) {
      throw new CancellationException("The call was cancelled.");
    }
  }

  private static CancellationException interrupted() {
    Thread.currentThread().interrupt();
    return new CancellationException("The call was cancelled.");
  }

  private static @Nullable Deadline deadlineAfter(@Nullable Duration timeout) {
    return timeout == null ? null : Deadline.after(NANOSECONDS.convert(timeout), NANOSECONDS);
  }
}
