package dev.saltus.sdk.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.ConnectivityState;
import io.grpc.Deadline;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** One server process, and what this client has seen of its health. */
public final class Replica {
  private static final long SUSPICION_NANOS = SECONDS.toNanos(2);

  private static final long GLANCE_NANOS = SECONDS.toNanos(1) / 4;

  private final Address address;
  private final ManagedChannel channel;
  private final AtomicInteger calls = new AtomicInteger();
  private volatile long trustedFrom = System.nanoTime();
  private volatile long connectingSince = System.nanoTime();

  Replica(Address address, ManagedChannel channel) {
    this.address = address;
    this.channel = channel;
  }

  ManagedChannel channel() {
    return channel;
  }

  /** This client's calls that are running here. */
  AtomicInteger calls() {
    return calls;
  }

  /** Asking also connects, so that a replica is ready by the time another fails. */
  public boolean isSuspect() {
    return channel.getState(true) == ConnectivityState.TRANSIENT_FAILURE
        || System.nanoTime() - trustedFrom < 0;
  }

  /** The nanoseconds for which its latest failure still counts against it. */
  long suspicionLeft(long now) {
    return Math.max(0, trustedFrom - now);
  }

  boolean isConnected() {
    return channel.getState(false) == ConnectivityState.READY;
  }

  void suspect() {
    trustedFrom = System.nanoTime() + SUSPICION_NANOS;
  }

  /**
   * Keeps trying to connect. Left alone, gRPC would pause for up to two minutes between attempts,
   * and would wait for ever on a handshake that gets no answer.
   */
  void reconnect(Duration handshakeLimit) {
    long now = System.nanoTime();
    ConnectivityState state = channel.getState(true);
    if (state == ConnectivityState.READY || state == ConnectivityState.IDLE) {
      connectingSince = now;
    } else if (now - connectingSince > handshakeLimit.toNanos()) {
      // After a failure the state no longer shows a handshake, so both states start afresh.
      // Calls that still run on an earlier connection go on.
      connectingSince = now;
      channel.enterIdle();
      var unused = channel.getState(true);
    } else if (state == ConnectivityState.TRANSIENT_FAILURE) {
      channel.resetConnectBackoff();
    }
  }

  /**
   * Waits out a handshake, which gRPC would wait on for ever if the peer stayed silent.
   *
   * @param anotherIsReady ends the wait early
   */
  void awaitConnection(Deadline limit, BooleanSupplier anotherIsReady) throws InterruptedException {
    ConnectivityState state = channel.getState(true);
    while (state == ConnectivityState.IDLE || state == ConnectivityState.CONNECTING) {
      CountDownLatch changed = new CountDownLatch(1);
      channel.notifyWhenStateChanged(state, changed::countDown);
      while (!changed.await(
          Math.min(limit.timeRemaining(NANOSECONDS), GLANCE_NANOS), NANOSECONDS)) {
        if (limit.isExpired() || anotherIsReady.getAsBoolean()) {
          throw Status.UNAVAILABLE
              .withDescription("no answer to the handshake")
              .asRuntimeException();
        }
      }
      state = channel.getState(true);
    }
    if (state == ConnectivityState.TRANSIENT_FAILURE) {
      channel.resetConnectBackoff();
    }
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
