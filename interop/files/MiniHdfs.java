import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Runs a namenode and a datanode on loopback, with their data in the given folder, until it is killed. */
public class MiniHdfs {
  public static void main(String[] args) throws Exception {
    Configuration conf = new Configuration();
    // Small blocks, so that ranged reads cross them.
    conf.setLong("dfs.blocksize", 1 << 20);
    conf.set("dfs.datanode.hostname", "127.0.0.1");
    MiniDFSCluster cluster = new MiniDFSCluster.Builder(conf, new File(args[0])).numDataNodes(1).build();
    cluster.waitActive();
    System.out.println("HDFS is up: http " + cluster.getNameNode().getHttpAddress().getPort()
        + ", rpc " + cluster.getNameNodePort() + ".");
    Thread.sleep(Long.MAX_VALUE);
  }
}
