package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.why;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings({"unused", "EffectivelyPrivate"}) // The members are read by reflection.
class BeanTest {
  private static class Base {
    private final String inherited = "from the base";
  }

  private static final class Styles extends Base {
    static final String CONSTANT = "same for all";
    public final String open = "public field";
    private final String hidden = "private field";
    private final String stored = "stored";
    private final Optional<Line> maybe = Optional.of(new Line("optional", 1));
    private final Line[] array = {new Line("first", 1), new Line("second", 2)};
    private final List<Line> list = List.of(new Line("listed", 1));
    private final long[] numbers = {0, 5};

    public String getBean() {
      return "getter";
    }

    public String getStored() {
      return "getter over field";
    }

    public String scala() {
      return "Scala accessor";
    }

    public boolean isKotlin() {
      return true;
    }
  }

  private record Line(String sku, int count) {}

  private static final class Unset {
    long id;
    boolean flag;
    char letter;
    double real;
    int boxed;
    Long wrapper = 0L;

    public long getId() {
      return id;
    }

    public String getBoxed() {
      return "order-" + boxed;
    }
  }

  private static final class Watched {
    final List<String> calls = new ArrayList<>();
    final Line line = new Line("x", 1);

    public Line getLine() {
      calls.add("getLine");
      return line;
    }

    public String getOther() {
      calls.add("getOther");
      return "other";
    }

    public String sku() {
      calls.add("sku");
      return "method";
    }

    public void close() {
      calls.add("close");
    }
  }

  private record Throwing(Throwable fault) {
    @SuppressWarnings("DoNotCallSuggester")
    public String getId() throws Throwable {
      throw fault;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "open, public field", "hidden, private field", "inherited, from the base", "bean, getter",
    "stored, getter over field", "scala, Scala accessor", "kotlin, true", "isKotlin, true",
    "maybe.sku, optional", "array[1].sku, second", "list[0].sku, listed", "numbers[1], 5"
  })
  void readsEveryStyleOfMember(String key, String id) {
    assertThat(path(key, new Styles())).isEqualTo(typed(id));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CONSTANT",
        "class",
        "hashCode",
        "toString",
        "array[2]",
        "open.length",
        "list.sku"
      })
  void findsNothingThatIsNotData(String key) {
    assertThat(path(key, new Styles())).isEqualTo(NONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "flag", "letter", "real"})
  void aPrimitiveThatWasNeverSetIsNoId(String key) {
    assertThat(List.of(path(key, new Unset()), search(key, List.of(new Unset()))))
        .containsOnly(NONE);
  }

  @Test
  void aGetterDoesNotHideThatItsPrimitiveWasNeverSet() {
    assertThat(path("boxed", new Unset())).isEqualTo(NONE);
    assertThat(path("wrapper", new Unset())).isEqualTo(typed("0"));
  }

  @Test
  void aStructWithADefaultIsNoIdUnlessItIsTheWholeKeyOrValue() {
    assertThat(id(new Line("a", 1))).isEqualTo(id(map("sku", "a", "count", 1))).isNotEqualTo(NONE);
    assertThat(path("line", map("line", new Line("a", 0)))).isEqualTo(NONE);
    assertThat(path("record:value", new Line("a", 0))).isEqualTo(id(map("sku", "a", "count", 0)));
    assertThat(path("record:value", new Line(null, 0))).isEqualTo(NONE);
  }

  @Test
  void callsOnlyTheAccessorsOnThePath() {
    Watched watched = new Watched();
    assertThat(path("close|line.sku", watched)).isEqualTo(typed("x"));
    assertThat(watched.calls).containsExactly("getLine");
  }

  @Test
  void aSearchAndAWholeValueReadFields() {
    Watched watched = new Watched();
    assertThat(search("sku", watched)).isEqualTo(typed("x"));
    assertThat(search("line.sku", List.of(watched))).isEqualTo(typed("x"));
    assertThat(path("record:value", watched)).isNotEqualTo(NONE);
    assertThat(watched.calls).isEmpty();
  }

  @Test
  void aSearchUsesAGetterThatHasNoField() {
    assertThat(search("bean", List.of(new Styles()))).isEqualTo(typed("getter"));
  }

  @Test
  void anObjectWithAnInaccessibleFieldIsNoId() {
    class Holder extends java.util.EventObject {
      final String name = "the same in all";

      Holder() {
        super("different in each");
      }
    }
    assertThat(id(new Holder())).isEqualTo(NONE);
    assertThat(path("name", new Holder())).isEqualTo(typed("the same in all"));
  }

  @Test
  void whateverAGetterThrowsThereIsNoId() {
    for (Throwable fault :
        List.of(
            new IOException("secret"),
            new StackOverflowError(),
            new NoClassDefFoundError(),
            new OutOfMemoryError())) {
      assertThat(why("id", new Throwing(fault)))
          .isEqualTo("reading id threw " + fault.getClass().getName());
      assertThat(fingerprinter("id", true).idText(record(null, new Throwing(fault)))).isNull();
    }
  }

  @Test
  void anInterruptIsNotSwallowed() {
    String id = path("id", new Throwing(new InterruptedException()));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(id).isEqualTo(NONE);
  }
}
