// Runs React Native's native modules for a bundle in another process. Each line of standard input is a call,
// `{ module, method, args, id }`, and they run in order on one thread, as on a device. Each line of standard output
// is `{ event, payload }`, or the outcome of a call that has a promise or a callback: `{ id, value }`, `{ id, error }`.
package bridge

import com.facebook.react.bridge.Callback
import com.facebook.react.bridge.Promise
import com.facebook.react.bridge.ReactApplicationContext
import com.facebook.react.modules.blob.BlobModule
import com.facebook.react.modules.blob.FileReaderModule
import com.facebook.react.modules.network.NetworkingModule
import com.google.gson.JsonObject
import com.google.gson.JsonParser
import java.io.File
import java.io.FileDescriptor
import java.io.FileOutputStream
import java.io.OutputStream
import java.io.PrintStream
import java.lang.reflect.Proxy

private val output = FileOutputStream(FileDescriptor.out).bufferedWriter()

@Synchronized
fun send(vararg fields: Pair<String, Any?>) {
  output.appendLine(toJson(mapOf(*fields)).toString())
  output.flush()
}

/** `reject` has ten overloads. In each, the last string or throwable says what went wrong. */
private fun promiseFor(id: Int) =
    Proxy.newProxyInstance(Promise::class.java.classLoader, arrayOf(Promise::class.java)) { _, method, args ->
      if (method.name == "resolve") send("id" to id, "value" to args[0])
      else send("id" to id, "error" to args.last { it is String || it is Throwable }.toString())
    }

private fun call(module: Any, message: JsonObject) {
  val method = module.javaClass.methods.single { it.name == message["method"].asString }
  val args = message["args"].asJsonArray.map(::fromJson).toMutableList()
  when (method.parameterTypes.lastOrNull()) {
    Promise::class.java -> args.add(promiseFor(message["id"].asInt))
    Callback::class.java -> args.add(Callback { values -> send("id" to message["id"].asInt, "value" to values[0]) })
  }
  method.invoke(module, *args.toTypedArray())
}

fun main(args: Array<String>) = serve(args) { { error("No module takes $it") } }

/** The arguments are the folder for the HTTP cache, and `http1` or `http2`. `others` takes what names no module. */
fun serve(args: Array<String>, others: (ReactApplicationContext) -> (JsonObject) -> Unit) {
  // On Android too, an exception that nothing catches ends the app.
  Thread.setDefaultUncaughtExceptionHandler { _, error ->
    error.printStackTrace()
    Runtime.getRuntime().halt(1)
  }
  // OkHttp 4.9 prints the failures that it has retried.
  System.setOut(PrintStream(OutputStream.nullOutputStream()))
  configureClient(http2 = args[1] == "http2")

  val context = ReactApplicationContext(File(args[0])) { name, payload -> send("event" to name, "payload" to payload) }
  val modules =
      mapOf(
          "Networking" to NetworkingModule(context),
          "BlobModule" to BlobModule(context),
          "FileReaderModule" to FileReaderModule(context),
          "Device" to Device(context),
      )
  context.modules.addAll(modules.values)
  context.modules.forEach { it.initialize() }
  val callOther = others(context)

  System.`in`.bufferedReader().forEachLine { line ->
    val message = JsonParser.parseString(line).asJsonObject
    if (message.has("module")) call(modules.getValue(message["module"].asString), message) else callOther(message)
  }
  // OkHttp's idle threads would keep the process for another minute.
  Runtime.getRuntime().halt(0)
}
