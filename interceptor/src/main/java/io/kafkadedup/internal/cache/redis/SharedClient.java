package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.lettuce.core.ClientOptions;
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
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/** The one Lettuce client, and so the one set of threads, that all links share. */
final class SharedClient {
  /** The least that Lettuce accepts. */
  private static final int THREADS = 2;

  private static @Nullable RedisClient client;
  private static int users;

  private SharedClient() {}

  static synchronized RedisClient acquire() {
    if (client == null) {
      ClientOptions options = options();
      client = RedisClient.create(resources());
      client.setOptions(options);
    }
    users++;
    return client;
  }

  static synchronized void release() {
    RedisClient last = client;
    if (--users == 0 && last != null) {
      client = null;
      try {
        last.shutdown(0, 1, SECONDS);
      } finally {
        last.getResources().shutdown(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS);
      }
    }
  }

  /** Makes daemons that do not keep the class loader of whichever application came first. */
  static ThreadFactory threads(String pool) {
    ThreadFactory daemons = new DefaultThreadFactory("kafka-dedup-" + pool, true);
    return task -> {
      Thread thread = daemons.newThread(task);
      thread.setContextClassLoader(SharedClient.class.getClassLoader());
      return thread;
    };
  }

  private static ClientResources resources() {
    return ClientResources.builder()
        .ioThreadPoolSize(THREADS)
        .computationThreadPoolSize(THREADS)
        .threadFactoryProvider(SharedClient::threads)
        // Names resolve as they do in the rest of the application.
        .addressResolverGroup(DefaultAddressResolverGroup.INSTANCE)
        .commandLatencyRecorder(CommandLatencyRecorder.disabled())
        .nettyCustomizer(new QuietResets())
        .build();
  }

  private static ClientOptions options() {
    return ClientOptions.builder()
        // Lettuce would log every attempt, and hold and resend commands. A Link reconnects instead.
        .autoReconnect(false)
        .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
        .protocolVersion(ProtocolVersion.RESP2)
        .sslOptions(tls())
        .build();
  }

  /** Netty reads the JVM's trust store by itself, but not its key store. */
  private static SslOptions tls() {
    SslOptions.Builder tls = SslOptions.builder().jdkSslProvider();
    File keyStore = new File(System.getProperty("javax.net.ssl.keyStore", ""));
    if (keyStore.isFile()) {
      tls.keyStoreType(System.getProperty("javax.net.ssl.keyStoreType", KeyStore.getDefaultType()))
          .keystore(
              keyStore, System.getProperty("javax.net.ssl.keyStorePassword", "").toCharArray());
    }
    return tls.build();
  }

  /** Closes a broken socket before Lettuce logs a stack trace for it. Its commands then fail. */
  private static final class QuietResets implements NettyCustomizer {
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
