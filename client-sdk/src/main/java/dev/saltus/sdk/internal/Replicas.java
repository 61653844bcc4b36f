package dev.saltus.sdk.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.ManagedChannel;
import io.grpc.Status;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The servers behind a client's addresses, and the choice of one for each attempt. */
public final class Replicas implements AutoCloseable {
  private static final long LOOKUP_PERIOD_NANOS = SECONDS.toNanos(5);
  private static final long SUSPECT = 2;

  /** Finds the IP addresses of a host. */
  public interface Dns {
    Dns SYSTEM =
        host ->
            Arrays.stream(InetAddress.getAllByName(host)).map(InetAddress::getHostAddress).toList();

    List<String> lookUp(String host) throws UnknownHostException;
  }

  private final List<Address> addresses;
  private final boolean anyHeadless;
  private final Dns dns;
  private final BiFunction<Address, Address, ManagedChannel> connector;
  private final Executor background;
  private final AtomicBoolean lookingUp = new AtomicBoolean();
  private final Map<Address, List<Address>> members = new HashMap<>();
  private final Map<Address, Replica> current = new LinkedHashMap<>();
  private final List<Replica> retired = new ArrayList<>();
  private volatile long lookedUpAt;
  private volatile boolean closed;
  // A random start keeps many clients from all opening on the first replica.
  private int turn = ThreadLocalRandom.current().nextInt(1 << 16);

  /**
   * Prepares the channels of plain addresses. Headless names are looked up on first use.
   *
   * @param connector opens a channel to a replica, given its address and the one the user named
   */
  public Replicas(
      List<Address> addresses,
      Dns dns,
      BiFunction<Address, Address, ManagedChannel> connector,
      Executor background) {
    this.addresses = List.copyOf(addresses);
    this.anyHeadless = addresses.stream().anyMatch(Address::headless);
    this.dns = dns;
    this.connector = connector;
    this.background = background;
    addresses.stream().filter(a -> !a.headless()).forEach(a -> update(a, List.of(a)));
  }

  /** The replicas known now. */
  public List<Replica> all() {
    refreshIfDue();
    synchronized (this) {
      return List.copyOf(current.values());
    }
  }

  /**
   * Takes the healthy replica with the fewest running calls, and counts one more call on it.
   *
   * @param preferred a loop's replica: taken whatever its load, as long as it is healthy
   * @return null once all have been tried
   */
  @Nullable Replica acquire(@Nullable Replica preferred, Collection<Replica> tried) {
    refreshIfDue();
    synchronized (this) {
      List<Replica> all = List.copyOf(current.values());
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

  /** Looks the headless names up again. A name that fails keeps its last replicas. */
  void refresh() {
    for (Address name : addresses) {
      if (name.headless()) {
        try {
          List<String> found = dns.lookUp(name.host());
          update(name, found.stream().map(ip -> new Address(ip, name.port(), false)).toList());
        } catch (UnknownHostException e) {
          // Reported by the call, if it leaves no replica at all.
        }
      }
    }
    lookedUpAt = System.nanoTime();
  }

  private void refreshIfDue() {
    if (!anyHeadless || closed) {
      return;
    }
    if (neverLookedUp()) {
      refresh();
    } else if (System.nanoTime() - lookedUpAt > LOOKUP_PERIOD_NANOS
        && lookingUp.compareAndSet(false, true)) {
      // A control loop must not wait for a name server.
      background.execute(
          () -> {
            try {
              refresh();
            } finally {
              lookingUp.set(false);
            }
          });
    }
  }

  private boolean neverLookedUp() {
    return lookedUpAt == 0;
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
  }

  @Override
  public String toString() {
    return String.join(", ", addresses.stream().map(Address::toString).toList());
  }
}
