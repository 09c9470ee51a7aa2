// React, as in a release build: its macros, the base of a module, and the code that is generated for TurboModules.
#pragma once

#define RCT_DEBUG 0
#define RCT_EXTERN extern "C"
#define RCT_EXPORT_MODULE(...)
#define RCT_EXPORT_METHOD(...) -(void)__VA_ARGS__
#define RCT_NOT_IMPLEMENTED(...)
#define RCT_MOCK_DEF(...)
#define RCT_MOCK_USE(context, name) name
#define RCTAssert(...)
#define RCTAssertParam(...)
#define RCTAssertThread(...)

#define RCTLogWarn(...)
#define RCTLogError(...)
#define RCTNullIfNil(value) ((id)(value) ?: [NSNull null])
#define RCTNilIfNull(value) ((id)(value) == [NSNull null] ? nil : (value))
#define RCTErrorUnspecified @"EUNSPECIFIED"
#define RCTIsBundleAssetURL(url) NO
NSError *RCTErrorWithMessage(NSString *message);
NSData *RCTGzipData(NSData *data, float level);
typedef void (^RCTResponseSenderBlock)(NSArray *);
typedef void (^RCTPromiseResolveBlock)(id);
typedef void (^RCTPromiseRejectBlock)(NSString *, NSString *, NSError *);

@interface RCTModuleRegistry : NSObject
+ (NSMutableDictionary *)modules;
- (id)moduleForName:(const char *)name;
@end

@interface RCTBridge : NSObject
- (id)moduleForClass:(Class)kind;
- (NSArray *)modulesConformingToProtocol:(id)protocol;
@end

@interface RCTBridgeProxy : RCTBridge
@end

@protocol RCTBridgeModule <NSObject>
@optional
@property (nonatomic) RCTBridge *bridge;
@property (nonatomic) RCTModuleRegistry *moduleRegistry;
@property (nonatomic) dispatch_queue_t methodQueue;
@end

@interface RCTEventEmitter : NSObject <RCTBridgeModule>
@property (nonatomic) RCTBridge *bridge;
@property (nonatomic) RCTModuleRegistry *moduleRegistry;
- (instancetype)initWithDisabledObservation;
- (void)sendEventWithName:(NSString *)name body:(id)body;
- (void)invalidate;
@end

@interface RCTWebSocketModule : RCTEventEmitter
- (void)setContentHandler:(id)handler forSocketID:(NSNumber *)socket;
- (void)sendData:(NSData *)data forSocketID:(NSNumber *)socket;
@end

@protocol RCTTurboModule @end
@protocol RCTTurboModuleWithJSIBindings @end
@protocol RCTWebSocketContentHandler @end
@protocol NativeNetworkingIOSSpec @end
@protocol NativeBlobModuleSpec @end
@protocol NativeFileReaderModuleSpec @end

@interface RCTConvert : NSObject
+ (NSString *)NSString:(id)json;
+ (NSNumber *)NSNumber:(id)json;
+ (NSDictionary *)NSDictionary:(id)json;
+ (NSArray *)NSDictionaryArray:(id)json;
+ (NSData *)NSData:(id)json;
+ (BOOL)BOOL:(id)json;
+ (NSTimeInterval)NSTimeInterval:(id)json;
+ (NSURL *)NSURL:(id)json;
+ (NSURLRequest *)NSURLRequest:(id)json;
@end

#define JSI_EXPORT
namespace facebook::jsi {
struct Runtime {};
struct HostObject {};
}

namespace facebook::react {
struct CallInvoker {};
struct TurboModule {};
struct ObjCTurboModule : TurboModule {
  struct InitParams {};
  ObjCTurboModule(const InitParams &) {}
};
using NativeNetworkingIOSSpecJSI = ObjCTurboModule;
using NativeBlobModuleSpecJSI = ObjCTurboModule;
using NativeFileReaderModuleSpecJSI = ObjCTurboModule;
struct ReactNativeFeatureFlags {
  static bool enableNetworkEventReporting() { return false; }
};
}

namespace JS::NativeNetworkingIOS {
struct SpecSendRequestQuery {
  NSDictionary *given;
#define FIELD(type, name, convert) type name() { return [[given objectForKey:@ #name] convert]; }
  FIELD(id, method, self)
  FIELD(id, url, self)
  FIELD(id, data, self)
  FIELD(id, headers, self)
  FIELD(id, responseType, self)
  FIELD(bool, incrementalUpdates, boolValue)
  FIELD(double, timeout, doubleValue)
  FIELD(bool, withCredentials, boolValue)
  FIELD(id, unstable_devToolsRequestId, self)
};
}
