package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisClient;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.metrics.CommandLatencyRecorder;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.resolver.DefaultAddressResolverGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.File;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** Lettuce's threads and clients, which all Redis connections of a JVM share. Thread-safe. */
final class LettuceResources {
  /** The least that Lettuce accepts. */
  private static final int THREADS = 2;

  /** A client has one set of certificates to trust, so there is one for each CA file. */
  @GuardedBy("this")
  private final Map<String, RedisClient> clients = new HashMap<>();

  private final ClientResources resources = newResources();

  /** A client that trusts the certificates which the file holds at this moment. */
  RedisClient clientFor(@Nullable SecretFile caFile) {
    ClientOptions options = options(caFile);
    synchronized (this) {
      RedisClient client =
          clients.computeIfAbsent(String.valueOf(caFile), absent -> RedisClient.create(resources));
      client.setOptions(options);
      return client;
    }
  }

  synchronized void shutDown() {
    try {
      clients.values().forEach(client -> client.shutdown(0, 1, SECONDS));
    } finally {
      resources.shutdown(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS);
    }
  }

  /**
   * Creates daemon threads that do not pin the class loader of whichever application came first.
   */
  static ThreadFactory threads(String pool) {
    ThreadFactory daemons = new DefaultThreadFactory("kafka-dedup-" + pool, true);
    return task -> {
      Thread thread = daemons.newThread(task);
      thread.setContextClassLoader(LettuceResources.class.getClassLoader());
      return thread;
    };
  }

  private static ClientResources newResources() {
    return ClientResources.builder()
        .ioThreadPoolSize(THREADS)
        .computationThreadPoolSize(THREADS)
        .threadFactoryProvider(LettuceResources::threads)
        // Names resolve as they do in the rest of the application.
        .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
        .commandLatencyRecorder(CommandLatencyRecorder.disabled())
        .nettyCustomizer(new ConnectionResetHandler())
        .build();
  }

  private static ClientOptions options(@Nullable SecretFile caFile) {
    ClientOptions.Builder options = ClientOptions.builder();
    try {
      // Lettuce would ask for these with a CLIENT command, at which twemproxy hangs up.
      options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (LinkageError beforeLettuce7) {
      // Then it does not ask.
    }
    return options
        // Lettuce would log every attempt, and queue and resend commands. ConnectionMonitor
        // reconnects instead.
        .autoReconnect(false)
        .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
        .protocolVersion(ProtocolVersion.RESP2)
        .sslOptions(tls(caFile))
        .build();
  }

  /** Netty reads the JVM's trust store by itself, but not its key store. */
  private static SslOptions tls(@Nullable SecretFile caFile) {
    SslOptions.Builder tls = SslOptions.builder().jdkSslProvider();
    if (caFile != null) {
      X509Certificate[] trusted = caFile.certificates();
      tls.sslContext(context -> context.trustManager(trusted));
    }
    File keyStore = new File(System.getProperty("javax.net.ssl.keyStore", ""));
    if (keyStore.isFile()) {
      tls.keyStoreType(System.getProperty("javax.net.ssl.keyStoreType", KeyStore.getDefaultType()))
          .keystore(
              keyStore, System.getProperty("javax.net.ssl.keyStorePassword", "").toCharArray());
    }
    return tls.build();
  }

  /** Closes a broken socket before Lettuce logs a stack trace for it. Its commands then fail. */
  private static final class ConnectionResetHandler implements NettyCustomizer {
    @Override
    public void afterChannelInitialized(Channel channel) {
      channel
          .pipeline()
          .addFirst(
              new ChannelInboundHandlerAdapter() {
                @Override
                public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                  var unused = context.close();
                }
              });
    }
  }
}
