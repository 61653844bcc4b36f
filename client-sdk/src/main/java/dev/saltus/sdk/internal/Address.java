package dev.saltus.sdk.internal;

import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where servers listen.
 *
 * @param headless whether each IP address of the host is a replica of its own
 */
public record Address(String host, int port, boolean headless) {
  private static final Pattern SYNTAX =
      Pattern.compile("(dns:///)?(?:\\[([0-9a-fA-F:.]+)]|([\\w.-]+)):(\\d{1,5})");
  private static final Pattern LOOPBACK = Pattern.compile("(?i)localhost|127(\\.\\d+){3}|::1");

  /** Reads {@code HOST:PORT}, {@code [IPv6]:PORT} or {@code dns:///HOST:PORT}. */
  public static Address parse(String text) {
    Matcher match = SYNTAX.matcher(text.strip());
    int port = match.matches() ? Integer.parseInt(match.group(4)) : 0;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address: write HOST:PORT, [IPv6]:PORT or dns:///HOST:PORT");
    }
    String host = match.group(2) != null ? match.group(2) : match.group(3);
    return new Address(host, port, match.group(1) != null);
  }

  /** Whether the SDK finds the host's IP addresses, and gRPC does not. */
  boolean needsLookup() {
    return headless || !hasStandardName();
  }

  /** False for a name that gRPC and TLS refuse, such as one with an underscore. */
  boolean hasStandardName() {
    return URI.create("//" + this).getHost() != null;
  }

  /** Judged by the text alone, since what a name resolves to can change. */
  public boolean isLoopback() {
    return LOOPBACK.matcher(host).matches();
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
