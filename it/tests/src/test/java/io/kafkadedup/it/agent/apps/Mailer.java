package io.kafkadedup.it.agent.apps;

import java.util.List;

/** An application without Kafka. It calls each of its methods for each argument. */
public final class Mailer {
  /** A message of some other transport. */
  public record Mail(String id) {}

  private boolean hasFailed;

  public static void main(String[] arguments) {
    Mailer mailer = new Mailer();
    for (String id : arguments) {
      try {
        mailer.send(new Mail(id), 1L << 40, 0.5);
      } catch (IllegalStateException e) {
        System.out.println("failed " + id);
      }
      archive(new Mail(id));
      mailer.count(new Mail(id));
    }
    System.out.println(
        "annotated "
            + List.of(Mailer.class.getDeclaredMethods()).stream()
                .filter(method -> method.isAnnotationPresent(Deprecated.class))
                .map(method -> method.getName())
                .toList());
  }

  /** It fails once for the id {@code bad}. */
  synchronized void send(Mail mail, long wide, double other) {
    if (mail.id().equals("bad") && !hasFailed) {
      hasFailed = true;
      throw new IllegalStateException();
    }
    System.out.println("sent " + mail.id() + (wide == 1L << 40 && other == 0.5 ? "" : " garbled"));
  }

  @Deprecated
  private static void archive(Mail mail) {
    System.out.println("archived " + mail.id());
  }

  @interface Transactional {}

  @Transactional
  void book(Mail mail) {}

  int count(Mail mail) {
    return mail.id().length();
  }
}
