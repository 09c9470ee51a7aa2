// The module DSL, as far as ExpoFetchModule uses it. It only records each lambda with its parameters' classes.
package expo.modules.kotlin.modules

import expo.modules.kotlin.AppContext
import kotlin.reflect.KClass

class Member(val types: List<Class<*>>, val body: (List<Any?>) -> Any?)

class Definition {
  val members = mutableMapOf<String, Member>()
  val properties = mutableMapOf<String, Member>()
  var onCreate = {}
  var className = ""

  fun Name(name: String) {}

  fun OnCreate(body: () -> Unit) {
    onCreate = body
  }

  fun OnDestroy(body: () -> Unit) {}

  fun Class(type: KClass<*>, body: Definition.() -> Unit) {
    className = type.java.simpleName
    body()
  }

  fun Constructor(body: () -> Any) {
    members[className] = Member(listOf()) { body() }
  }

  inline fun <reified A> Constructor(crossinline body: (A) -> Any) {
    members[className] = Member(listOf(A::class.java)) { body(it[0] as A) }
  }

  inline fun <reified A, R> Property(name: String, crossinline body: (A) -> R) {
    properties[name] = Member(listOf(A::class.java)) { body(it[0] as A) }
  }

  inline fun <reified A> AsyncFunction(name: String, crossinline body: (A) -> Any?) {
    members[name] = Member(listOf(A::class.java)) { body(it[0] as A) }
  }

  inline fun <reified A, reified B> AsyncFunction(name: String, crossinline body: (A, B) -> Any?) {
    members[name] = Member(listOf(A::class.java, B::class.java)) { body(it[0] as A, it[1] as B) }
  }

  inline fun <reified A, reified B, reified C, reified D, reified E> AsyncFunction(
      name: String,
      crossinline body: (A, B, C, D, E) -> Any?,
  ) {
    val types = listOf(A::class.java, B::class.java, C::class.java, D::class.java, E::class.java)
    members[name] = Member(types) { body(it[0] as A, it[1] as B, it[2] as C, it[3] as D, it[4] as E) }
  }
}

fun ModuleDefinition(body: Definition.() -> Unit) = Definition().apply(body)

abstract class Module {
  lateinit var appContext: AppContext
  abstract fun definition(): Definition
}
