// Messages to and from Node: JSON, in which each string is base64 of its UTF-16, so that no JSON library has a say.
#pragma once

NSData *fromBase64(NSString *text);
/** Writes one message, as one line. */
void say(NSDictionary *message);
/** The messages of one line. */
NSArray *parseLine(const std::string &line);
