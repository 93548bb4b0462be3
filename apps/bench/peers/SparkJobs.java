import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import scala.Tuple2;

/** The jobs on Spark's RDD API. Arguments: JOB DIR PASSES PARTITIONS */
public final class SparkJobs {
  public static final class Sale implements Serializable {
    int price;
    int quantity;

    Sale() {}

    Sale(int price, int quantity) {
      this.price = price;
      this.quantity = quantity;
    }
  }

  public static final class Counters extends SparkListener {
    final AtomicLong shuffled = new AtomicLong();
    final AtomicLong spilled = new AtomicLong();

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      if (end.taskMetrics() == null) return;
      shuffled.addAndGet(end.taskMetrics().shuffleWriteMetrics().bytesWritten());
      spilled.addAndGet(end.taskMetrics().diskBytesSpilled());
    }
  }

  private final JavaSparkContext sc;
  private final String dir;
  private final int partitions;

  private SparkJobs(JavaSparkContext sc, String dir, int partitions) {
    this.sc = sc;
    this.dir = dir;
    this.partitions = partitions;
  }

  public static void main(String[] args) throws Exception {
    SparkConf conf =
        new SparkConf()
            .setAppName(args[0])
            .registerKryoClasses(new Class<?>[] {Sale.class, long[].class});
    try (JavaSparkContext sc = new JavaSparkContext(conf)) {
      Counters counters = new Counters();
      sc.sc().addSparkListener(counters);
      SparkJobs jobs = new SparkJobs(sc, args[1], Integer.parseInt(args[3]));
      for (int pass = Integer.parseInt(args[2]); pass > 0; pass--) {
        long start = System.nanoTime();
        long[] checksum = jobs.run(args[0]);
        double ms = (System.nanoTime() - start) / 1e6;
        sc.sc().listenerBus().waitUntilEmpty();
        System.out.printf(
            "{\"checksum\":\"%s %s\",\"ms\":%s,\"shuffleBytes\":%s,\"spilledBytes\":%s}%n",
            checksum[0], checksum[1], ms, counters.shuffled.getAndSet(0), counters.spilled.getAndSet(0));
      }
    }
  }

  private long[] run(String job) {
    return switch (job) {
      case "wordcount" -> wordcount();
      case "aggregate" -> aggregate();
      case "group" -> group();
      case "join" -> join();
      case "sort" -> sort();
      case "tiny" -> tiny();
      default -> throw new IllegalArgumentException("Unknown job " + job);
    };
  }

  private long[] wordcount() {
    return countAndSum(
        lines("text.txt")
            .flatMap(line -> Arrays.asList(line.split(" ")).iterator())
            .mapToPair(word -> new Tuple2<>(word, 1))
            .reduceByKey(Integer::sum)
            .map(count -> (long) count._1.length() * count._2));
  }

  private long[] aggregate() {
    // Not aggregateByKey, which deserializes its zero value again for each key.
    return countAndSum(
        sales()
            .combineByKey(
                sale -> new long[] {(long) sale.price * sale.quantity, sale.quantity},
                (total, sale) -> add(total, (long) sale.price * sale.quantity, sale.quantity),
                (a, b) -> add(a, b[0], b[1]))
            .map(total -> total._2[0] / total._2[1]));
  }

  private long[] group() {
    return countAndSum(
        sales()
            .groupByKey()
            .map(
                group -> {
                  List<Sale> sales = new ArrayList<>();
                  group._2.forEach(sales::add);
                  sales.sort((a, b) -> Integer.compare(a.price, b.price));
                  return (long) sales.get(sales.size() >> 1).price;
                }));
  }

  private long[] join() {
    JavaPairRDD<String, String> regions =
        lines("users.txt")
            .mapToPair(
                line -> {
                  int comma = line.indexOf(',');
                  return new Tuple2<>(line.substring(0, comma), line.substring(comma + 1));
                });
    return countAndSum(
        sales()
            .mapValues(sale -> sale.price)
            .join(regions)
            .map(row -> (long) row._2._1 * row._2._2.length()));
  }

  private long[] sort() {
    return countAndSum(
        lines("records.txt")
            .mapToPair(line -> new Tuple2<>(line.substring(0, 10), line.substring(11)))
            .sortByKey()
            .map(row -> (long) row._1.charAt(9) + row._2.length()));
  }

  private long[] tiny() {
    List<Integer> numbers = new ArrayList<>();
    for (int i = 0; i < 100; i++) numbers.add(i);
    List<Tuple2<Integer, Integer>> totals =
        sc.parallelize(numbers, 2)
            .mapToPair(n -> new Tuple2<>(n % 10, n))
            .reduceByKey(Integer::sum)
            .collect();
    return new long[] {totals.size(), totals.stream().mapToLong(t -> t._1 * t._2).sum()};
  }

  private JavaRDD<String> lines(String name) {
    return sc.textFile(dir + "/" + name, partitions);
  }

  private JavaPairRDD<String, Sale> sales() {
    return lines("sales.txt")
        .mapToPair(
            line -> {
              int first = line.indexOf(',');
              int second = line.indexOf(',', first + 1);
              int price = Integer.parseInt(line, first + 1, second, 10);
              int quantity = Integer.parseInt(line, second + 1, line.length(), 10);
              return new Tuple2<>(line.substring(0, first), new Sale(price, quantity));
            });
  }

  private static long[] countAndSum(JavaRDD<Long> numbers) {
    return numbers.aggregate(new long[2], (total, n) -> add(total, 1, n), (a, b) -> add(a, b[0], b[1]));
  }

  private static long[] add(long[] total, long first, long second) {
    total[0] += first;
    total[1] += second;
    return total;
  }
}
