package dev.saltus.sdk.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.ChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Opens the channel to one replica.
 *
 * @param serverName the name that certificates must carry, where it is not the address's
 */
public record Connector(ChannelCredentials credentials, @Nullable String serverName)
    implements BiFunction<Address, Address, ManagedChannel> {

  /**
   * Reads the files of the TLS settings.
   *
   * @throws IllegalArgumentException if they cannot be used for these addresses
   */
  public static Connector of(Tls tls, @Nullable String serverName, List<Address> addresses) {
    NettyLog.useJdkLogging();
    for (Address address : addresses) {
      if (tls.isEnabled() && serverName == null && !address.hasStandardName()) {
        throw new IllegalArgumentException(
            "Java cannot check a certificate for the name '"
                + address.host()
                + "', which is not a standard host name: give the name in the server's"
                + " certificate as the server name.");
      }
    }
    return new Connector(tls.credentials(), serverName);
  }

  @Override
  public ManagedChannel apply(Address replica, Address named) {
    // gRPC cannot split the port from a name that is not standard.
    String authority = named.hasStandardName() ? named.toString() : named.host();
    return NettyChannelBuilder.forAddress(replica.host(), replica.port(), credentials)
        .overrideAuthority(serverName != null ? serverName : authority)
        // The server limits what it accepts, and so what it can answer.
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .maxInboundMetadataSize(1 << 20)
        // Notices a machine that vanished in the middle of a long, silent solve.
        .keepAliveTime(30, SECONDS)
        .keepAliveTimeout(15, SECONDS)
        .disableServiceConfigLookUp()
        .disableRetry()
        .userAgent("saltus-sdk")
        .build();
  }
}
