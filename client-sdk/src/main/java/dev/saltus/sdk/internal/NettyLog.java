package dev.saltus.sdk.internal;

import io.grpc.netty.shaded.io.netty.util.internal.logging.InternalLoggerFactory;
import io.grpc.netty.shaded.io.netty.util.internal.logging.JdkLoggerFactory;

/** Where gRPC's own copy of Netty writes its log. */
public final class NettyLog {
  private NettyLog() {}

  /**
   * Sends it where the rest of gRPC logs. Netty would choose SLF4J, where a Logback that nobody has
   * configured prints every frame, bearer tokens included.
   */
  public static void useJdkLogging() {
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
  }
}
