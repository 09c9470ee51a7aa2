package android.content

import android.content.pm.PackageManager
import android.database.Cursor
import android.net.Uri
import java.io.File
import java.io.FileNotFoundException
import java.io.InputStream
import java.util.concurrent.ConcurrentHashMap

open class Context(val cacheDir: File) {
  val applicationContext: Context get() = this
  val contentResolver = ContentResolver()
  val packageManager: PackageManager? = PackageManager()
  val packageName: String? = "test.app"
  val resources = Resources()
}

/** The app has a blob provider, without which `URL.createObjectURL` throws. */
class Resources {
  fun getIdentifier(name: String, kind: String, packageName: String?) = 1

  fun getString(id: Int) = "test.app.blobs"
}

/** Serves the files that a test has put on the device. As on Android, only a `content:` URI has a type. */
class ContentResolver {
  class Entry(val bytes: ByteArray, val type: String?)

  val entries = ConcurrentHashMap<String, Entry>()

  fun openInputStream(uri: Uri): InputStream? {
    val entry = entries[uri.toString()] ?: throw FileNotFoundException("No content provider: $uri")
    return entry.bytes.inputStream()
  }

  fun getType(uri: Uri): String? = if (uri.scheme == "content") entries[uri.toString()]?.type else null

  fun query(uri: Uri, columns: Array<String>, where: String?, values: Array<String>?, order: String?): Cursor? = null
}
