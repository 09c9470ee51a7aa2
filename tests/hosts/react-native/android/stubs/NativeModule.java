package com.facebook.react.bridge;

/** In Java, since React Native's Kotlin uses these getters both as methods and as properties. */
public abstract class NativeModule {
  private final ReactApplicationContext context;

  protected NativeModule(ReactApplicationContext context) {
    this.context = context;
  }

  public final ReactApplicationContext getReactApplicationContext() {
    return context;
  }

  public final ReactApplicationContext getReactApplicationContextIfActiveOrWarn() {
    return context;
  }

  public void initialize() {}

  public void invalidate() {}
}
