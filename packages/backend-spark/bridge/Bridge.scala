package tsrdd

import java.io.IOException
import java.net.{InetAddress, Socket}
import java.nio.charset.StandardCharsets.US_ASCII
import java.util.concurrent.LinkedBlockingQueue

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.rpc.TsrddQuestions

/** The Spark application. It turns the Node driver's stages into Spark jobs, and ends when that driver does. */
object Bridge {
  private val Stopped = "Spark stopped the application."
  private val Overhead = "spark.executor.memoryOverhead"
  private val json = new ObjectMapper
  private val outbox = new LinkedBlockingQueue[Frame]

  def main(args: Array[String]): Unit = {
    // The driver holds the other end of stdin for as long as it wants this process.
    Daemon("lifeline") {
      while (System.in.read() >= 0) {}
      exit(0)
    }
    val socket = new Socket(InetAddress.getByName("127.0.0.1"), sys.env("TSRDD_BRIDGE_PORT").toInt)
    socket.getOutputStream.write(sys.env("TSRDD_BRIDGE_SECRET").getBytes(US_ASCII))
    val channel = new Channel(socket)
    // Spark's scheduler thread reports outcomes, and must not wait for a busy driver.
    Daemon("outbox") {
      try while (true) {
        channel.write(outbox.take())
        if (outbox.isEmpty) channel.flush()
      } catch { case _: IOException => }
    }
    NodeWorker.stderr = bytes => outbox.put(Frame(Kind.Stderr, 0, bytes))
    outbox.put(Frame.ofText(Kind.Master, 0, new SparkConf().get("spark.master")))

    try serve(channel, start(json.readTree(channel.read().body)))
    catch {
      case error: Throwable =>
        error.printStackTrace()
        fail(Run.explain(error))
    }
  }

  private def fail(reason: String): Unit = {
    System.err.println(s"tsrdd bridge failed: $reason")
    exit(1)
  }

  /** Spark stops in a shutdown hook, which can hang when the cluster is gone. */
  private def exit(code: Int): Unit = {
    Daemon("deadline") {
      Thread.sleep(10000)
      Runtime.getRuntime.halt(code)
    }
    System.exit(code)
  }

  private def start(options: JsonNode): SparkContext = {
    val conf = new SparkConf()
    options.get("conf").fieldNames.forEachRemaining(key => conf.set(key, options.get("conf").get(key).asText))
    // This is what spark-submit chooses when nothing names a master.
    if (!options.has("master") && conf.get("spark.master") == "local[*]") {
      conf.setMaster(s"local[${options.get("workers").asInt}]")
    }
    def setDefaults(values: JsonNode): Unit =
      values.fieldNames.forEachRemaining(key => conf.setIfMissing(key, values.get(key).asText))
    setDefaults(options.get("defaults"))
    if (conf.get("spark.master").matches("local(\\[.*)?")) setDefaults(options.get("localDefaults"))
    // Unlike setIfMissing, this sees the property under its older name too.
    if (!conf.contains(Overhead)) conf.set(Overhead, s"${overheadMb(conf, options.get("workerMb").asLong)}m")

    val sc = new SparkContext(conf)
    // When a standalone master never answers, the constructor returns all the same, with a made-up id.
    if (sc.master.startsWith("spark://") && sc.applicationId.startsWith("spark-application-")) {
      fail("All masters are unresponsive.")
    }
    outbox.put(Frame(Kind.Started, if (sc.isLocal) 1 else 0))
    if (!sc.isLocal) Daemon("executors") {
      reportExecutors(sc)
      fail(Stopped)
    }
    sc
  }

  /** The allowance that the cluster would give the JVM alone, and room for a Node process in each task slot. */
  private def overheadMb(conf: SparkConf, workerMb: Long): Long = {
    val slots = math.max(1, (conf.getInt("spark.executor.cores", 1) / conf.getDouble("spark.task.cpus", 1)).toInt)
    def megabytes(key: String, default: String): Long = {
      val size = conf.get(key, default)
      if (size.forall(_.isDigit)) size.toLong else conf.getSizeAsMb(key, default)
    }
    val onKubernetes = conf.get("spark.master").startsWith("k8s:")
    val usualFactor = if (onKubernetes) conf.getDouble("spark.kubernetes.memoryOverheadFactor", 0.1) else 0.1
    val share = conf.getDouble("spark.executor.memoryOverheadFactor", usualFactor) * megabytes("spark.executor.memory", "1g")
    math.max(megabytes("spark.executor.minMemoryOverhead", "384m"), share.toLong) + slots * workerMb
  }

  private def reportExecutors(sc: SparkContext): Unit = while (!sc.isStopped) {
    // The driver is listed too.
    outbox.put(Frame(Kind.Executors, sc.statusTracker.getExecutorInfos.length - 1))
    Thread.sleep(500)
  }

  private def serve(channel: Channel, sc: SparkContext): Unit = {
    val launch = json.readTree(channel.read().body)
    if (launch.has("archive")) sc.addArchive(launch.get("archive").asText)
    val args = Planner.items(launch.get("args")).map(_.asText).toList
    val planner = new Planner(sc, Launch(launch.get("node").asText, args, launch.get("script").asText), outbox.put)
    val questions = new TsrddQuestions(sc, outbox.put)
    while (true) {
      val frame = channel.read()
      frame.kind match {
        case Kind.Resource => planner.addResource(frame.id, frame.body)
        case Kind.Payload => planner.addPayload(frame.id, frame.body)
        case Kind.Stage => planner.submit(frame.id, json.readTree(frame.body))
        case Kind.Cancel => planner.cancel(frame.id)
        case Kind.Release => planner.release(frame.id)
        case Kind.Answer => questions.answer(frame)
      }
    }
  }
}
