// Carries calls from JavaScript to Expo's real ExpoFetchModule, and its events and results back. Each of its messages
// has the member `expo`. Beside them run React Native's modules, as in ../bridge/Main.kt.
package bridge

import android.content.Context
import com.google.gson.JsonElement
import com.google.gson.JsonObject
import expo.modules.fetch.ExpoFetchModule
import expo.modules.fetch.NativeRequest
import expo.modules.fetch.NativeRequestCredentials
import expo.modules.fetch.NativeRequestInit
import expo.modules.fetch.NativeRequestRedirect
import expo.modules.kotlin.AppContext
import expo.modules.kotlin.Promise
import expo.modules.kotlin.exception.CodedException
import expo.modules.kotlin.exception.toCodedException
import expo.modules.kotlin.jni.NativeArrayBuffer
import expo.modules.kotlin.modules.Member
import expo.modules.kotlin.sharedobjects.SharedObject
import java.net.URL
import java.util.Base64
import java.util.concurrent.ConcurrentHashMap
import kotlinx.coroutines.launch

private fun base64(bytes: ByteArray) = Base64.getEncoder().encodeToString(bytes)

private fun forJs(value: Any?): Any? =
    when (value) {
      is Unit -> null
      is ByteArray -> mapOf("bytes" to base64(value))
      is NativeArrayBuffer -> {
        val bytes = ByteArray(value.buffer.capacity())
        value.buffer.duplicate().rewind().get(bytes)
        mapOf("buffer" to base64(bytes))
      }
      is Pair<*, *> -> listOf(value.first, value.second)
      is List<*> -> value.map(::forJs)
      else -> value
    }

private fun initOf(init: JsonObject) =
    NativeRequestInit(
        credentials = NativeRequestCredentials.entries.single { it.value == init["credentials"].asString },
        headers = init["headers"].asJsonArray.map { it.asJsonArray[0].asString to it.asJsonArray[1].asString },
        method = init["method"].asString,
        redirect = NativeRequestRedirect.entries.single { it.value == init["redirect"].asString },
    )

private class ExpoBridge(context: Context) {
  private val app = AppContext(context)
  private val definition = ExpoFetchModule().apply { appContext = app }.definition().also { it.onCreate() }
  private val objects = ConcurrentHashMap<Int, SharedObject>()

  private fun fromJs(json: JsonElement, type: Class<*>): Any? =
      when {
        json.isJsonNull -> null
        type == String::class.java -> json.asString
        type == URL::class.java -> URL(json.asString)
        type == ByteArray::class.java -> Base64.getDecoder().decode(json.asJsonObject["bytes"].asString)
        type == NativeRequestInit::class.java -> initOf(json.asJsonObject)
        else -> objects.getValue(json.asJsonObject["object"].asInt)
      }

  /** Properties are synchronous on a device. A pipe is not, so they come along with the result of `start`. */
  private fun propertiesOf(target: Any?): Map<String, Any?>? {
    val response = (target as? NativeRequest)?.response ?: return null
    return definition.properties.mapValues { (_, getter) -> forJs(getter.body(listOf(response))) }
  }

  private fun construct(id: Int, member: Member, args: List<Any?>) {
    val made = member.body(args) as SharedObject
    made.toJs = { event, value -> send("expo" to "event", "id" to id, "name" to event, "value" to forJs(value)) }
    objects[id] = made
  }

  private fun callAsync(id: Int, member: Member, args: Result<List<Any?>>) {
    val promise =
        object : Promise {
          override fun resolve(value: Any?) {
            val properties = propertiesOf(args.getOrThrow()[0])
            send("expo" to "resolve", "id" to id, "value" to forJs(value), "properties" to properties)
          }

          override fun reject(error: CodedException) = send("expo" to "reject", "id" to id, "value" to error.message)
        }
    app.modulesQueue.launch {
      try {
        if (member.types.last() == Promise::class.java) member.body(args.getOrThrow() + promise)
        else promise.resolve(member.body(args.getOrThrow()))
      } catch (error: Throwable) {
        promise.reject(error.toCodedException())
      }
    }
  }

  /** Runs on the thread that stands for JavaScript's, where a device also runs constructors and converts arguments. */
  fun receive(message: JsonObject) {
    val (id, name) = message["id"].asInt to message["expo"].asString
    val member = definition.members.getValue(name)
    val args = runCatching {
      message["args"].asJsonArray.mapIndexed { index, json -> fromJs(json, member.types[index]) }
    }
    if (name[0].isUpperCase()) construct(id, member, args.getOrThrow()) else callAsync(id, member, args)
  }
}

fun main(args: Array<String>) = serve(args) { context -> ExpoBridge(context)::receive }
