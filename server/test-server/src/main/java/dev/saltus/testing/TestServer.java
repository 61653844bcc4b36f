package dev.saltus.testing;

import com.google.common.net.HostAndPort;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.internal.NettyLog;
import dev.saltus.service.SaltusServer;
import java.net.InetAddress;

/**
 * The real engine behind a free loopback port, in the test's own process. With JUnit:
 *
 * <pre>{@code
 * @AutoClose static final TestServer saltus = TestServer.start();
 * }</pre>
 */
public final class TestServer implements AutoCloseable {
  private final SaltusServer server;
  private final String address;
  private final SaltusClient client;

  private TestServer(SaltusServer server) {
    String host = InetAddress.getLoopbackAddress().getHostAddress();
    this.server = server;
    this.address = HostAndPort.fromParts(host, server.port()).toString();
    this.client = SaltusClient.connect(address);
  }

  /** Starts a server, which is ready when this returns. */
  public static TestServer start() {
    NettyLog.useJdkLogging();
    return new TestServer(SaltusServer.embedded());
  }

  /** Its {@code HOST:PORT}, for code that makes its own client. */
  public String address() {
    return address;
  }

  /** A client of this server, which closes with it. */
  public SaltusClient client() {
    return client;
  }

  /** Stops at once. To other clients this looks like a replica that died. */
  @Override
  public void close() {
    client.close();
    server.close();
  }
}
