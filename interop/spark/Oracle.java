import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.stream.*;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/** Spark's own answers to the JSON on stdin: where keys go, and what the programs of programs.ts give. */
public final class Oracle {
  private static final long M = 1_000_003;

  public static void main(String[] args) throws Exception {
    var json = new ObjectMapper();
    var request = json.readTree(System.in);
    var placements = items(request.get("keys")).stream()
        .map(key -> items(request.get("sizes")).stream()
            .map(size -> new HashPartitioner(size.asInt()).getPartition(typedKey(key))).toList())
        .toList();
    try (var sc = new JavaSparkContext(new SparkConf().setAppName("oracle").set("spark.log.level", "WARN"))) {
      var results = items(request.get("programs")).parallelStream().map(program -> evaluate(sc, program)).toList();
      var writer = json.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);
      System.out.println(writer.writeValueAsString(Map.of("placements", placements, "results", results)));
    }
  }

  /** A Java type and a value as text. A Double is given by its bits. */
  private static Object typedKey(JsonNode key) {
    var text = key.get(1).asText();
    return switch (key.get(0).asText()) {
      case "null" -> null;
      case "String" -> text;
      case "Boolean" -> Boolean.valueOf(text);
      case "Integer" -> Integer.valueOf(text);
      case "Long" -> Long.valueOf(text);
      case "Double" -> Double.valueOf(ByteBuffer.wrap(HexFormat.of().parseHex(text)).getDouble());
      default -> throw new IllegalArgumentException(key.toString());
    };
  }

  private static Map<String, Object> evaluate(JavaSparkContext sc, JsonNode program) {
    var rdd = build(sc, program);
    var partitions = rdd.glom().collect().stream()
        .map(pairs -> pairs.stream().map(pair -> Arrays.asList(pair._1(), pair._2())).toList())
        .toList();
    List<?> action = switch (program.get("action").asText()) {
      case "count" -> List.of(rdd.count());
      case "fold" -> List.of(rdd.values().fold(0L, Oracle::add));
      case "top" -> List.of(rdd.values().top(3));
      case "countByKey" -> entries(rdd.countByKey());
      case "reduceByKeyLocally" -> entries(rdd.reduceByKeyLocally(Oracle::add));
      case "lookup" -> rdd.lookup(key(program.get("key")));
      default -> throw new IllegalArgumentException(program.toString());
    };
    return Map.of("partitions", partitions, "hasPartitioner", rdd.partitioner().isPresent(), "action", action);
  }

  private static JavaPairRDD<Object, Long> build(JavaSparkContext sc, JsonNode pipeline) {
    var pairs = items(pipeline.get("pairs")).stream()
        .map(pair -> new Tuple2<>(key(pair.get(0)), pair.get(1).asLong()))
        .toList();
    var rdd = sc.parallelizePairs(pairs, pipeline.get("slices").asInt());
    for (var step : pipeline.get("steps")) {
      var op = step.get("op").asText();
      var given = !step.get("n").isNull();
      var n = given ? step.get("n").asInt() : 2;
      var other = step.get("other");
      rdd = other.isNull() ? unary(op, rdd, given, n) : binary(op, rdd, build(sc, other), given, n);
    }
    return rdd;
  }

  private static JavaPairRDD<Object, Long> unary(String op, JavaPairRDD<Object, Long> rdd, boolean given, int n) {
    return switch (op) {
      case "map" -> rdd.mapToPair(pair -> new Tuple2<>(pair._1(), (pair._2() * 7 + 1) % M));
      case "filter" -> rdd.filter(pair -> pair._2() % 3 != 0);
      case "mapValues" -> rdd.mapValues(value -> value % 4);
      case "flatMapValues" -> rdd.flatMapValues(v -> List.of(v, v + 1).subList(0, (int) (v % 3)).iterator());
      case "keyBy" -> rdd.values().<Object>keyBy(value -> (int) (value % 11) - 5);
      case "reduceByKey" -> given ? rdd.reduceByKey(Oracle::add, n) : rdd.reduceByKey(Oracle::add);
      case "foldByKey" -> given ? rdd.foldByKey(0L, n, Oracle::add) : rdd.foldByKey(0L, Oracle::add);
      case "aggregateByKey" -> given
          ? rdd.aggregateByKey(0L, n, Oracle::addSquare, Oracle::add)
          : rdd.aggregateByKey(0L, Oracle::addSquare, Oracle::add);
      case "combineByKey" -> rdd.<Long>combineByKey(v -> addSquare(0, v), Oracle::addSquare, Oracle::add, n);
      case "groupByKey" -> (given ? rdd.groupByKey(n) : rdd.groupByKey()).mapValues(Oracle::digest);
      case "partitionBy" -> rdd.partitionBy(new HashPartitioner(n));
      case "distinct" -> given ? rdd.distinct(n) : rdd.distinct();
      case "repartition" -> rdd.repartition(n);
      case "coalesce" -> rdd.coalesce(n);
      case "sortByKey" -> rdd.sortByKey(new KeyOrder(), n % 2 == 0, n);
      case "repartitionAndSort" -> rdd.repartitionAndSortWithinPartitions(new HashPartitioner(n), new KeyOrder());
      default -> throw new IllegalArgumentException(op);
    };
  }

  private static JavaPairRDD<Object, Long> binary(
      String op, JavaPairRDD<Object, Long> rdd, JavaPairRDD<Object, Long> other, boolean given, int n) {
    return switch (op) {
      case "join" -> (given ? rdd.join(other, n) : rdd.join(other)).mapValues(v -> mix(v._1(), v._2()));
      case "leftOuterJoin" -> (given ? rdd.leftOuterJoin(other, n) : rdd.leftOuterJoin(other))
          .mapValues(v -> mix(v._1(), v._2().orNull()));
      case "rightOuterJoin" -> (given ? rdd.rightOuterJoin(other, n) : rdd.rightOuterJoin(other))
          .mapValues(v -> mix(v._1().orNull(), v._2()));
      case "fullOuterJoin" -> (given ? rdd.fullOuterJoin(other, n) : rdd.fullOuterJoin(other))
          .mapValues(v -> mix(v._1().orNull(), v._2().orNull()));
      case "cogroup" -> rdd.cogroup(other, n).mapValues(v -> mix(digest(v._1()), digest(v._2())));
      case "subtractByKey" -> given ? rdd.subtractByKey(other, n) : rdd.subtractByKey(other);
      case "subtract" -> given ? rdd.subtract(other, n) : rdd.subtract(other);
      case "intersection" -> rdd.intersection(other);
      case "union" -> rdd.union(other);
      default -> throw new IllegalArgumentException(op);
    };
  }

  private static long add(long a, long b) {
    return (a + b) % M;
  }

  private static long addSquare(long sum, long value) {
    return (sum + value * value) % M;
  }

  private static long digest(Iterable<Long> values) {
    long sum = 0;
    for (long value : values) sum = addSquare(sum + 1, value);
    return sum;
  }

  private static long mix(Long left, Long right) {
    return ((left == null ? 5 : left) * 31 + (right == null ? 7 : right)) % M;
  }

  private static Object key(JsonNode key) {
    if (key.isNull()) return null;
    if (key.isNumber()) return key.numberValue();
    return key.isBoolean() ? (Object) key.asBoolean() : key.asText();
  }

  /** Null, booleans, numbers, strings: Spark has no order across types. */
  private record KeyOrder() implements Comparator<Object>, Serializable {
    public int compare(Object a, Object b) {
      if (a instanceof String x && b instanceof String y) return x.compareTo(y);
      if (a instanceof Number x && b instanceof Number y) return Double.compare(x.doubleValue(), y.doubleValue());
      return rank(a) - rank(b);
    }

    private static int rank(Object key) {
      if (key instanceof Boolean flag) return flag ? 2 : 1;
      return key == null ? 0 : key instanceof Number ? 3 : 4;
    }
  }

  private static List<List<Object>> entries(Map<Object, Long> map) {
    return map.entrySet().stream().map(entry -> Arrays.asList(entry.getKey(), entry.getValue())).toList();
  }

  private static List<JsonNode> items(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false).toList();
  }
}
