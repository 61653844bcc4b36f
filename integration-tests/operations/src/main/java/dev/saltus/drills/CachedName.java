package dev.saltus.drills;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.Security;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * A headless Service's name as a client in a cluster sees it: each change comes late from the
 * cluster's DNS, and then meets the JVM's own cache. It lives in this JVM's private hosts file.
 */
final class CachedName implements AutoCloseable {
  static final String HOST = "saltus-headless.test";

  private final Path hosts =
      Path.of(
          Objects.requireNonNull(
              System.getProperty("jdk.net.hosts.file"), "start the drill by its script"));
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final Duration cacheTime;

  /** Must be made before this JVM's first lookup, which fixes the time of its cache. */
  CachedName(Duration cacheTime, List<String> addresses) {
    this.cacheTime = cacheTime;
    Security.setProperty("networkaddress.cache.ttl", Long.toString(cacheTime.toSeconds()));
    write(addresses);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A lost change fails the drill's steps.
  void changeTo(List<String> addresses) {
    List<String> copy = List.copyOf(addresses);
    clock.schedule(() -> write(copy), cacheTime.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void write(List<String> addresses) {
    try {
      Path next = hosts.resolveSibling(hosts.getFileName() + ".next");
      Files.write(next, addresses.stream().map(address -> address + " " + HOST).toList());
      Files.move(next, hosts, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    clock.shutdownNow();
  }
}
