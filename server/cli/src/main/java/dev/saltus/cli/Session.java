package dev.saltus.cli;

import com.google.common.net.HostAndPort;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.service.SaltusServer;
import java.net.InetAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A client, and the server that was started for it if there was none to call. */
record Session(SaltusClient client, @Nullable SaltusServer embedded) implements AutoCloseable {
  static Session withEmbeddedServer() {
    SaltusServer server = SaltusServer.embedded();
    String host = InetAddress.getLoopbackAddress().getHostAddress();
    String address = HostAndPort.fromParts(host, server.port()).toString();
    return new Session(SaltusClient.builder(address).retries(0).build(), server);
  }

  /** Our own server answers with its best point; a call to another can only be cancelled. */
  void stopEarly() {
    if (embedded != null) {
      embedded.drain(Duration.ZERO);
    } else {
      client.close();
    }
  }

  @Override
  public void close() {
    client.close();
    if (embedded != null) {
      embedded.close();
    }
  }
}
