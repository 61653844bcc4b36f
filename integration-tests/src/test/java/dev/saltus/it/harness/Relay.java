package dev.saltus.it.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** Stands before a server on loopback, and can make it hang with its connections open. */
public final class Relay implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket entrance = new ServerSocket(0, 0, LOOPBACK);
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final AtomicLong bytes = new AtomicLong();
  private volatile boolean hanging;

  private interface Transfer {
    void run() throws IOException;
  }

  public Relay(String serverAddress) throws IOException {
    int port = Integer.parseInt(serverAddress.substring(serverAddress.lastIndexOf(':') + 1));
    start(() -> accept(port));
  }

  public String address() {
    return "127.0.0.1:" + entrance.getLocalPort();
  }

  /** The bytes that have passed. */
  public long traffic() {
    return bytes.get();
  }

  public void hang() {
    hanging = true;
  }

  private void accept(int port) throws IOException {
    while (true) {
      Socket client = entrance.accept();
      Socket server = new Socket(LOOPBACK, port);
      sockets.addAll(List.of(client, server));
      start(() -> copy(client, server));
      start(() -> copy(server, client));
    }
  }

  private void copy(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    byte[] buffer = new byte[8192];
    for (int count; (count = from.getInputStream().read(buffer)) >= 0 && !hanging; ) {
      bytes.addAndGet(count);
      to.getOutputStream().write(buffer, 0, count);
    }
  }

  private static void start(Transfer transfer) {
    new Thread(
            () -> {
              try {
                transfer.run();
              } catch (IOException closed) {
                // Closing its socket is what ends a transfer.
              }
            })
        .start();
  }

  @Override
  public void close() throws IOException {
    entrance.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
