package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.SharedRegistry.Lifecycle;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import java.lang.management.ManagementFactory;
import java.util.regex.Pattern;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * Our MBeans in the platform's MBean server. One is registered only while some consumer uses it,
 * because a registered MBean keeps our class loader from being collected. Its counts are kept
 * beyond that, so that they go on rising if the consumer is recreated.
 */
public final class MBeanRegistry {
  private static final int MAX_IDLE = 1000;
  private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\w.-]+");

  private final SharedRegistry<String, MBeanRegistration> registrations =
      new SharedRegistry<>(
          new Lifecycle<>() {
            @Override
            public void onFirstUse(MBeanRegistration registration) {
              registration.register();
            }

            @Override
            public void onIdle(MBeanRegistration registration) {
              registration.unregister();
            }

            @Override
            public boolean lingers(MBeanRegistration registration) {
              return true;
            }
          },
          MAX_IDLE);

  /** The keys follow {@code type} in the MBean's name. Build them with {@link #key}. */
  SharedReference<MBeanRegistration> acquire(MBeanType type, String keys) {
    String name = "io.kafkadedup:type=" + type.key + keys;
    return registrations.acquire(name, () -> new MBeanRegistration(name, new DedupMBean(type)));
  }

  /** Such as {@code ,group=billing}, with the value quoted if need be. Empty for a null value. */
  static String key(String key, @Nullable String value) {
    if (value == null) {
      return "";
    }
    boolean plain = NEEDS_NO_QUOTES.matcher(value).matches();
    return "," + key + "=" + (plain ? value : ObjectName.quote(value));
  }

  /** An MBean and its name. It is registered and unregistered under the registry's lock. */
  static final class MBeanRegistration {
    final DedupMBean mbean;
    private final String name;
    private @Nullable ObjectName registeredAs;

    private MBeanRegistration(String name, DedupMBean mbean) {
      this.name = name;
      this.mbean = mbean;
    }

    private void register() {
      for (int copy = 1; ; copy++) {
        try {
          registeredAs = new ObjectName(copy == 1 ? name : name + ",copy=" + copy);
          ManagementFactory.getPlatformMBeanServer().registerMBean(mbean, registeredAs);
          return;
        } catch (InstanceAlreadyExistsException expected) {
          // Another class loader, such as a second web application's, has this library too.
        } catch (JMException e) {
          throw new IllegalStateException(e);
        }
      }
    }

    private void unregister() {
      try {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(registeredAs);
      } catch (JMException ignored) {
        // Somebody else has unregistered it.
      }
    }
  }
}
