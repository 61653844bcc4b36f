package dev.saltus.sdk.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Deadline;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The servers behind a client's addresses, and the choice of one for each attempt. */
public final class Replicas implements AutoCloseable {
  private static final long SUSPECT = 2;

  /** Finds the IP addresses of a host. */
  public interface Dns {
    Dns SYSTEM =
        host ->
            Arrays.stream(InetAddress.getAllByName(host)).map(InetAddress::getHostAddress).toList();

    List<String> lookUp(String host) throws UnknownHostException;
  }

  /**
   * The times of the work in the background.
   *
   * @param period between two lookups of a name, and two attempts to reach a replica that is down
   * @param handshake after which a connection that is not yet open is begun again
   */
  public record Timing(Duration period, Duration handshake) {
    public static final Timing DEFAULT = new Timing(Duration.ofSeconds(1), Duration.ofSeconds(10));
  }

  private final List<Address> addresses;
  private final Dns dns;
  private final BiFunction<Address, Address, ManagedChannel> connector;
  private final Executor background;
  private final Timing timing;
  private final Set<Address> lookingUp = new HashSet<>();
  private final Map<Address, List<Address>> members = new HashMap<>();
  private final Map<Address, Replica> current = new LinkedHashMap<>();
  private final List<Replica> retired = new ArrayList<>();
  private boolean started;
  private volatile boolean closed;
  // A random start keeps many clients from all opening on the first replica.
  private int turn = ThreadLocalRandom.current().nextInt(1 << 16);

  /**
   * Prepares the channels of plain addresses. Lookups and connections begin with the first call.
   *
   * @param connector opens a channel to a replica, given its address and the one the user named
   * @param background gives each piece of work a thread, and interrupts it when the client closes
   */
  public Replicas(
      List<Address> addresses,
      Dns dns,
      BiFunction<Address, Address, ManagedChannel> connector,
      Executor background,
      Timing timing) {
    this.addresses = List.copyOf(addresses);
    this.dns = dns;
    this.connector = connector;
    this.background = background;
    this.timing = timing;
    addresses.stream().filter(a -> !a.needsLookup()).forEach(a -> update(a, List.of(a)));
  }

  /** The replicas known now. */
  public synchronized List<Replica> all() {
    return List.copyOf(current.values());
  }

  Duration handshakeLimit() {
    return timing.handshake();
  }

  /**
   * Waits for a name server only while no replica at all is known.
   *
   * @return false if the deadline passed first
   */
  synchronized boolean awaitAny(@Nullable Deadline deadline) throws InterruptedException {
    if (!started && !closed) {
      started = true;
      startLookups();
      background.execute(this::maintain);
    }
    while (current.isEmpty() && !lookingUp.isEmpty() && !closed) {
      if (deadline != null && deadline.isExpired()) {
        return false;
      }
      NANOSECONDS.timedWait(
          this, deadline == null ? timing.period().toNanos() : deadline.timeRemaining(NANOSECONDS));
    }
    return true;
  }

  /**
   * Takes the healthy replica with the fewest running calls, and counts one more call on it.
   *
   * @param preferred a loop's replica: taken whatever its load, as long as it is healthy
   * @return null once all have been tried
   */
  synchronized @Nullable Replica acquire(@Nullable Replica preferred, Collection<Replica> tried) {
    List<Replica> all = all();
    Replica best = null;
    long bestRank = Long.MAX_VALUE;
    long now = System.nanoTime();
    turn++;
    for (int i = 0; i < all.size(); i++) {
      Replica replica = all.get(Math.floorMod(turn + i, all.size()));
      long rank = rank(replica, preferred, now);
      if (rank < bestRank && !tried.contains(replica)) {
        best = replica;
        bestRank = rank;
      }
    }
    if (best != null) {
      best.calls().incrementAndGet();
    }
    return best;
  }

  /** Lower is better. Health comes first: one that is still connecting may never answer. */
  private static long rank(Replica replica, @Nullable Replica preferred, long now) {
    long health = replica.isSuspect() ? SUSPECT : replica.isConnected() ? 0 : 1;
    long amongEquals = replica == preferred ? -1 : replica.calls().get();
    if (health == SUSPECT && preferred != null) {
      // Where all have failed, a loop takes turns, and does not spend both tries on one that hangs.
      amongEquals = replica.suspicionLeft(now);
    }
    return (health << Integer.SIZE) + amongEquals;
  }

  /** Why a call found no replica to try. */
  Status noneFound() {
    return Status.UNAVAILABLE.withDescription("the name has no address");
  }

  /** Looks the names up again, each on a thread of its own, since no lookup can be cut short. */
  synchronized void startLookups() {
    for (Address name : addresses) {
      if (name.needsLookup() && !closed && lookingUp.add(name)) {
        background.execute(() -> lookUp(name));
      }
    }
  }

  private void lookUp(Address name) {
    try {
      List<String> found = dns.lookUp(name.host());
      update(name, found.stream().map(ip -> new Address(ip, name.port(), false)).toList());
    } catch (UnknownHostException e) {
      // The name keeps its last replicas. A call reports it, if there are none.
    } finally {
      synchronized (this) {
        lookingUp.remove(name);
        notifyAll();
      }
    }
  }

  /** Runs between calls too, so that a loop with a long sample time finds its replicas ready. */
  private void maintain() {
    try {
      while (!closed) {
        all().forEach(replica -> replica.reconnect(timing.handshake()));
        NANOSECONDS.sleep(timing.period().toNanos());
        startLookups();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void update(Address name, List<Address> found) {
    if (closed) {
      return;
    }
    members.put(name, found);
    for (Address address : found) {
      current.computeIfAbsent(address, a -> new Replica(a, connector.apply(a, name)));
    }
    retired.removeIf(replica -> replica.channel().isTerminated());
    for (Address address : List.copyOf(current.keySet())) {
      if (members.values().stream().noneMatch(list -> list.contains(address))) {
        Replica gone = Objects.requireNonNull(current.remove(address));
        gone.channel().shutdown();
        retired.add(gone);
      }
    }
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public synchronized void close() {
    closed = true;
    retired.addAll(current.values());
    retired.forEach(replica -> replica.channel().shutdownNow());
    notifyAll();
  }

  @Override
  public String toString() {
    return String.join(", ", addresses.stream().map(Address::toString).toList());
  }
}
