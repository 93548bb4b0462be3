package tsrdd

import java.io.{BufferedInputStream, BufferedOutputStream, DataInputStream, DataOutputStream}
import java.net.Socket
import java.nio.charset.StandardCharsets.UTF_8

/** The kinds of frame. src/frames.ts has the same numbers, and says what each carries. */
object Kind {
  final val Start = 1
  final val Started = 2
  final val Launch = 3
  final val Resource = 4
  final val Payload = 5
  final val Stage = 6
  final val Cancel = 7
  final val Release = 8
  final val Ended = 9
  final val Stderr = 10
  final val Executors = 11
  final val Succeeded = 12
  final val Failed = 13
  final val Crashed = 14
  final val Unstartable = 15
  final val Read = 16
  final val Block = 17
  final val Master = 18
  final val Question = 19
  final val Answer = 20
  final val AskerGone = 21
}

final case class Frame(kind: Int, id: Int = 0, body: Array[Byte] = Array.emptyByteArray) {
  def text: String = new String(body, UTF_8)
}

object Frame {
  def ofText(kind: Int, id: Int, text: String): Frame = Frame(kind, id, text.getBytes(UTF_8))
}

/** Frames over a socket. One thread may read while others write. */
final class Channel(socket: Socket) {
  socket.setTcpNoDelay(true)
  private val in = new DataInputStream(new BufferedInputStream(socket.getInputStream, 1 << 16))
  private val out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream, 1 << 16))

  def read(): Frame = {
    val kind = in.readUnsignedByte()
    val id = in.readInt()
    val body = new Array[Byte](in.readInt())
    in.readFully(body)
    Frame(kind, id, body)
  }

  def write(frame: Frame): Unit = synchronized {
    out.writeByte(frame.kind)
    out.writeInt(frame.id)
    out.writeInt(frame.body.length)
    out.write(frame.body)
  }

  def flush(): Unit = synchronized(out.flush())

  def close(): Unit = socket.close()
}

object Daemon {
  def apply(name: String)(work: => Unit): Thread = {
    val thread = new Thread(() => work, s"tsrdd-$name")
    thread.setDaemon(true)
    thread.start()
    thread
  }
}
