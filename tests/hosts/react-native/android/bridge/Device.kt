// What a test may do to the device, and ask of it.
package bridge

import android.content.ContentResolver
import android.util.Base64
import com.facebook.react.bridge.NativeModule
import com.facebook.react.bridge.Promise
import com.facebook.react.bridge.ReactApplicationContext
import com.facebook.react.modules.blob.BlobModule
import com.facebook.react.modules.network.NetworkingModule
import java.net.InetAddress
import java.net.UnknownHostException
import okhttp3.Dns
import okhttp3.Protocol

class Device(private val context: ReactApplicationContext) : NativeModule(context) {
  private val blobModule get() = checkNotNull(context.getNativeModule(BlobModule::class.java))

  fun putFile(uri: String, base64: String, type: String?) {
    context.contentResolver.entries[uri] = ContentResolver.Entry(Base64.decode(base64, Base64.DEFAULT), type)
  }

  fun storeBytes(base64: String, promise: Promise) {
    promise.resolve(blobModule.store(Base64.decode(base64, Base64.DEFAULT)))
  }

  /** The keys of `BlobModule`'s own private store. */
  fun blobIds(promise: Promise) {
    val field = BlobModule::class.java.getDeclaredField("blobs").apply { isAccessible = true }
    val blobs = field.get(blobModule) as Map<*, *>
    promise.resolve(synchronized(blobs) { blobs.keys.toList() })
  }
}

private object OnlyLoopback : Dns {
  override fun lookup(hostname: String): List<InetAddress> {
    if (hostname != "127.0.0.1" && hostname != "localhost") throw UnknownHostException("Unable to resolve $hostname")
    return listOf(InetAddress.getByName("127.0.0.1"))
  }
}

/** Through the hook that React Native gives to apps. The test server has no TLS, which would agree on HTTP/2. */
fun configureClient(http2: Boolean) {
  NetworkingModule.setCustomClientBuilder { builder ->
    builder.dns(OnlyLoopback)
    if (http2) builder.protocols(listOf(Protocol.H2_PRIOR_KNOWLEDGE))
  }
}
